# `make lint` checks all C and shell; `make lint C_FILES='...'` only some. `make format` reformats.
SOURCE_FOLDERS := $(wildcard include src tests examples)
C_FILES ?= $(shell find $(SOURCE_FOLDERS) -name '*.[ch]' ! -path 'tests/released/*/*')
SHELL_FILES ?= $(shell grep -rlE '^.(!.*/(env )?(ba)?sh| shellcheck shell=)' \
	$(wildcard .ci configs examples jobs mk tests))

# The lanes kernel is checked in one of its variants. Directions are drawn in floats alone.
LINT_BITS = $(if $(filter %/direction.c,$<),32,64)
TIDY_FLAGS = $(SW_CPPFLAGS) -Itests -std=c11 $(WARNINGS) $(if $(findstring /lanes/,$<), \
	$(LANES_FLAGS_baseline) -DSW_REAL_BITS=$(LINT_BITS) -DSW_SET=baseline -DSW_VARIANT=baseline)

$(BUILD)/lint/%.tidy: %.c .clang-tidy
	@mkdir -p $(@D)
	@$(CC) $(TIDY_FLAGS) -MM -MP -MT $@ -MF $@.d $<
	$(call say,TIDY,$<)clang-tidy --quiet $< -- $(TIDY_FLAGS) -fno-caret-diagnostics
	@touch $@

lint: lint-format lint-shell $(patsubst %.c,$(BUILD)/lint/%.tidy,$(filter %.c,$(C_FILES)))

lint-format:
	@clang-format --dry-run --Werror $(C_FILES)

lint-shell:
	@$(if $(SHELL_FILES),shellcheck --external-sources --source-path=SCRIPTDIR $(SHELL_FILES))

format:
	@clang-format -i $(C_FILES)

.PHONY: lint lint-format lint-shell format
