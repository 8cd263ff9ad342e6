"""The event model as users meet it: its likelihood, its fit and its predictions."""
