from fairfeed_web.studies.admin import design, results

__all__ = ["design", "results"]
