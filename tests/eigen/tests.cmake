target_sources(test_support PRIVATE eigen/trial.c)
