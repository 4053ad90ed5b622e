"""What is true of any heating or cooling curve, whether of a stirred batch or of a solid.

A *body* follows a *service*. A kind of study names both in its `CurveRules`.
"""
