from ._labels import warn_of_look_alikes as warn_of_look_alikes
