# Every tests/FOLDER/NAME.c builds as $(BUILD)/tests/FOLDER/NAME. `make test` runs those of
# tests/unit and the scripts of tests/cli, which start those of tests/mpi.
# `make test TESTS='...'` runs only the programs and scripts that it names.
NEEDS_MPI := $(if $(filter no,$(MPI)),tests/mpi/%.c tests/support/ranks.c tests/bench/scaling.c \
	tests/bench/group_segment.c)
sources_in = $(filter-out $(NEEDS_MPI),$(wildcard $(1:%=tests/%/*.c)))
programs_in = $(patsubst %.c,$(BUILD)/%,$(call sources_in,$1))
SUPPORT_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(call sources_in,support))
TESTS ?= $(wildcard tests/cli/test_*.sh) $(call programs_in,unit)

$(BUILD)/tests/support.a: $(SUPPORT_OBJECTS)
	$(ARCHIVE)

$(BUILD)/tests/%: $(BUILD)/tests/%.o $(BUILD)/tests/support.a $(BUILD)/libspectrawalk.a
	$(LINK) $^ -lcmocka $(LIBS) $(TEST_LDFLAGS) -o $@

$(BUILD)/tests/unit/test_thread_faults: TEST_LDFLAGS := -Wl,--wrap=calloc,--wrap=pthread_create
$(BUILD)/tests/unit/test_thread_limits: TEST_LDFLAGS := -Wl,--wrap=sw_memory_at_hand

test: all $(call programs_in,mpi) $(TESTS)
	@BUILD=$(BUILD) CC=$(call quote,$(CC)) SANITIZERS='$(SANITIZERS)' tests/run $(TESTS)

# The tests of threads under ThreadSanitizer, in a build without MPI, whose own threads it would blame.
test-threads:
	@$(MAKE) --no-print-directory test MPI=no SANITIZE=thread BUILD=build-tsan \
		TESTS='tests/cli/test_threads.sh $(addprefix build-tsan/tests/unit/test_,contexts threads thread_faults)'

# Benchmarks and studies are too long for `make test`, but they must keep compiling.
test-programs: $(call programs_in,unit mpi bench study)

.PHONY: test test-threads test-programs
