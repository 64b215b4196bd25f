"""Files that people write or download: scenarios, rulebooks, option chains, CSV."""
