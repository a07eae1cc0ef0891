"""Weekly shared print disclosure from Voyager MARC exports."""
