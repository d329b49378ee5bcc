# The program: a first run, the files that it writes about itself, and its long tests.

run: $(BUILD)/spectrawalk
	$< volume configs/elliptope10.dat-s
	@$< generate elliptope --size 10 --output /dev/null | sed -n 's/^ *exact volume */\nThe exact volume is /p'

$(BUILD)/spectrawalk.1: $(BUILD)/spectrawalk
	$< --man-page >$@.tmp && mv $@.tmp $@

$(BUILD)/spectrawalk.bash: $(BUILD)/spectrawalk
	$< --completion >$@.tmp && mv $@.tmp $@

test-slurm: $(BUILD)/spectrawalk
	@BUILD=$(BUILD) tests/run tests/slurm/test_jobs.sh

# `make test` kills each command, and races the parts of a sweep, only a few times.
test-kills: $(BUILD)/spectrawalk
	@BUILD=$(BUILD) KILLS=25 TRIES=20 tests/run tests/cli/test_kills.sh tests/cli/test_sweep_parts.sh

# The fuzzer of the program's own readers starts from files that the program writes.
$(BUILD)/fuzzers/program: $(filter-out %/main.o,$(CLI_OBJECTS)) $(BUILD)/libspectrawalk.a
fuzz-program: build-fuzz/corpus/program/results.csv
build-fuzz/corpus/program/results.csv: | $(BUILD)/spectrawalk
	mkdir -p $(@D) && cp configs/*.ini $(@D)
	$| sample configs/paper_example.dat-s --count 4 --output $(@D)/points.csv
	$| sample configs/paper_example.dat-s --count 4 --output $(@D)/points.npy
	$| sweep configs/quick.ini --part 1/12 --output $@

.PHONY: run test-slurm test-kills
