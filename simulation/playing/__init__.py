"""Plays a scenario's runs on the engine: plain, attacked, or on real ballots."""
