"""What joins the rules to plain functions: the call, and the one mechanism that says what is stale."""
