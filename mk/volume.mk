# The benchmarks of docs/benchmarks.md, and the studies of docs/volume.md and docs/fraction.md.
bench: $(BUILD)/spectrawalk $(BUILD)/tests/bench/segments
	$(BUILD)/tests/bench/segments
	BUILD=$(BUILD) tests/bench/volume.sh

study-volume: $(BUILD)/tests/study/volume_coverage
	OPENBLAS_NUM_THREADS=1 $<

study-fraction: $(BUILD)/tests/study/fraction_coverage
	OPENBLAS_NUM_THREADS=1 $<

.PHONY: bench study-volume study-fraction
