"""The engine's parts as programs of either release call them. The engine itself uses none of this."""
