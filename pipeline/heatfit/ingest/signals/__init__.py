"""From columns to channels in SI: units, calibration, thermocouples, rotameters, steam, and joining logs."""
