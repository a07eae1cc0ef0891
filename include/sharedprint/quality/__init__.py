"""Record rules, expectation suites, the gate and its reports."""
