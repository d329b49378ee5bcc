# Builds and tests with conda-forge's software alone, as a user without root. They need micromamba
# and the network, and are not part of CI. The environments and builds stay in CONDA_FOLDER.
CONDA_FOLDER ?= $(or $(TMPDIR),/tmp)/spectrawalk-conda

# Each runs tests/conda/test_environment.sh, and then its CONDA_TESTS, or all if there are none.
# MPICH's ranks spin while they wait, so tests with more ranks than cores take minutes under it.
test-conda-mpich: CONDA_TESTS ?= tests/cli/test_launch.sh
test-conda-netlib: CONDA_TESTS ?= tests/cli/test_volume.sh

test-conda test-conda-mpich test-conda-netlib:
	@ON_SLURM=$(ON_SLURM) tests/conda/run $(call quote,$(CONDA_FOLDER)) \
		$(or $(word 3,$(subst -, ,$@)),openmpi) $(CONDA_TESTS)

.PHONY: test-conda test-conda-mpich test-conda-netlib
