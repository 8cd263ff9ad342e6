"""ArrayGraph, and the conversions to and from the types of other libraries."""
