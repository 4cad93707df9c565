"""Physical constants."""

GRAVITY = 9.81  # m/s2
ZERO_CELSIUS = 273.15  # K
ATMOSPHERE = 101_325.0  # Pa
