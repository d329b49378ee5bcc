# The benchmark and the study of docs/projections.md. The first needs CSDP's library.
$(BUILD)/tests/bench/line_queries: TEST_LDFLAGS := -lsdp -rdynamic

bench-projections: $(BUILD)/tests/bench/line_queries
	OPENBLAS_NUM_THREADS=1 $<

study-projections: $(BUILD)/tests/study/projections
	OPENBLAS_NUM_THREADS=1 $<

.PHONY: bench-projections study-projections
