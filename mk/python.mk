# The Python package. `make test` and `make lint` cover it; pip builds it (python/build_backend.py).
PYTHON_FILES ?= $(shell find $(wildcard examples python tests) -name '*.py')
PYTHON_ENVIRONMENT ?= $(CONDA_FOLDER)/python

lint: lint-python
lint-python:
	@$(if $(PYTHON_FILES),black --quiet --check --diff $(PYTHON_FILES) && flake8 $(PYTHON_FILES) && \
		MYPYPATH=python mypy --no-error-summary --cache-dir $(BUILD)/mypy \
		$(sort python $(filter examples/%,$(PYTHON_FILES))))

format: format-python
format-python:
	@$(if $(PYTHON_FILES),black --quiet $(PYTHON_FILES))

# These two need micromamba and the network, and are not part of CI.
test-python-install test-python-conda: all
	@PART=$(word 3,$(subst -, ,$@)) PYTHON_ENVIRONMENT=$(call quote,$(PYTHON_ENVIRONMENT)) \
		BUILD=$(BUILD) CC=$(call quote,$(CC)) TEST_SECONDS=3000 \
		tests/run tests/python/test_environments.sh
	@$(if $(filter %-conda,$@),cat $(BUILD)/python-figures.txt)

# Debian's NumPy belongs to Debian's Python, which need not be the first on the path.
bench-python: all $(BUILD)/tests/bench/sample_buffer
	@PYTHONPATH=python SPECTRAWALK_LIBRARY=$(BUILD)/libspectrawalk.so $(or $(PYTHON),/usr/bin/python3) \
		-B tests/bench/python_layer.py $(BUILD)/tests/bench/sample_buffer

.PHONY: lint-python format-python test-python-install test-python-conda bench-python
