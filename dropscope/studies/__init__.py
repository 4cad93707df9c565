"""The studies. They share recordings, scale, review, projects, batch and exports, and differ in what is here."""

from dropscope.studies import condensation, evaporation, frost, impact, leidenfrost
from dropscope.studies.study import Prediction, Study

__all__ = ["STUDIES", "Prediction", "Study"]

STUDIES = {module.STUDY.name: module.STUDY for module in (impact, leidenfrost, evaporation, condensation, frost)}
