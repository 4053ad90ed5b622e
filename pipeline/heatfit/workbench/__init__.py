"""The page behind `heatfit open`. It edits study.toml and shows what the command line would compute from it."""
