"""What is installed, and which of the fast paths it has."""
