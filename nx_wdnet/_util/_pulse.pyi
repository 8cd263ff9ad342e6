from .progress import Report

class Pulse:
    def __init__(self, report: Report = None) -> None: ...
