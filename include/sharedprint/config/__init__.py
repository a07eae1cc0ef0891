"""Local policy: one TOML file, laid over the packaged default and validated on load."""

from sharedprint.config.loading import default_config_text, load_config
from sharedprint.config.model import Config

__all__ = ["Config", "default_config_text", "load_config"]
