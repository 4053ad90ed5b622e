"""From readings to points of flux and superheat, each sorted into its regime."""
