"""The science: parameters, contact profiles, engines and observables. Internal."""
