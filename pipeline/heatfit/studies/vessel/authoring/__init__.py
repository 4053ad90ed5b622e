"""Drafting a vessel's study file, and simulating a campaign."""
