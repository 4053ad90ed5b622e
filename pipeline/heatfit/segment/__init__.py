"""Which readings count: windows, events, cycles, steady steps and ramps. Arrays go in, and spans come out."""
