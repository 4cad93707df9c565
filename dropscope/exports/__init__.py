"""Files for other programs."""

from dropscope.exports.run_folder import PROJECT_NAME, export_run, summary_of

__all__ = ["PROJECT_NAME", "export_run", "summary_of"]
