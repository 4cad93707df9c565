"""A drop that hovers on its own vapour, after Mirzaparikhany and Ansari (2019)."""
