"""Results as pictures and maps. Their libraries are imported when the first one is drawn."""
