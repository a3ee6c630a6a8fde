"""A made-up archive with a small rule-based detector, for trying Precedent out."""
