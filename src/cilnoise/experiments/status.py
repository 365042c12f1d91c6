"""What a `status` column can say."""

DETERMINED = "determined"
NOT_DETERMINED = "not determined"
MISFIT = "model does not fit"
