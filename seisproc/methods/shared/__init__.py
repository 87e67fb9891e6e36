"""What several methods share: results, shot records, swaths and panels."""
