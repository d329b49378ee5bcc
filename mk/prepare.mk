study-bodies: all $(BUILD)/tests/study/disguises
	OPENBLAS_NUM_THREADS=1 $(BUILD)/tests/study/disguises
	BUILD=$(BUILD) ALL_OPTIMA=yes tests/cli/test_public_bodies.sh

study-verdicts: all $(BUILD)/tests/study/verdicts
	OPENBLAS_NUM_THREADS=1 $(word 2,$^)
	BUILD=$(BUILD) FULL=yes tests/run tests/cli/test_verdicts.sh

bench-prepare: $(BUILD)/tests/bench/prepare
	OPENBLAS_NUM_THREADS=1 $<

.PHONY: study-bodies study-verdicts bench-prepare
