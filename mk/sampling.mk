# The studies and benchmarks of docs/sampling-benchmarks.md and docs/integrals.md.
study-laws: $(BUILD)/tests/study/laws
	OPENBLAS_NUM_THREADS=1 $<

study-integrals: $(BUILD)/tests/study/integrals
	OPENBLAS_NUM_THREADS=1 $<

study-separability: all
	BUILD=$(BUILD) tests/study/separability.sh

bench-walks: all
	BUILD=$(BUILD) tests/bench/walks.sh

bench-densities: all
	BUILD=$(BUILD) tests/bench/densities.sh

bench-sample-count: all
	BUILD=$(BUILD) tests/bench/sample_count.sh

.PHONY: study-laws study-integrals bench-densities study-separability bench-walks bench-sample-count
