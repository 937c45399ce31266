"""The soil: its description and its material laws."""
