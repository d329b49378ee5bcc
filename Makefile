# make             the program and the libraries, in build/
# make setup       install the packages that are missing (Debian, Ubuntu); other goals may follow
# make run         estimate a volume that is known exactly
# make test        the tests; with SANITIZE=yes, under AddressSanitizer and UBSan
# make MPI=no      build for one process and its threads, with no MPI at all
# make lint        clang-format, clang-tidy, shellcheck, black, flake8 and mypy
# make install     under PREFIX and DESTDIR; also uninstall and dist
#
# docs/install.md lists the variables. Each topic's further targets are in a file in mk/.

ifneq ($(filter setup,$(MAKECMDGOALS)),)

# The build looks for libraries as this file is read, so the other goals wait for a second reading.
AFTER_SETUP := $(filter-out setup,$(MAKECMDGOALS))
setup:
	@mk/setup $(AFTER_SETUP)
	@$(if $(AFTER_SETUP),$(MAKE) --no-print-directory \
		$(if $(filter -j%,$(MAKEFLAGS)),,-j$(shell nproc)) $(AFTER_SETUP))
$(AFTER_SETUP): setup
	@:
.PHONY: setup $(AFTER_SETUP)

else

VERSION := $(shell sed -n 's/.*define SW_VERSION "\(.*\)"/\1/p' include/spectrawalk/context.h)
SONAME := libspectrawalk.so.$(firstword $(subst ., ,$(VERSION)))

ifeq ($(SANITIZE),yes)
BUILD ?= build-asan
SANITIZERS := -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer
else ifeq ($(SANITIZE),thread)
BUILD ?= build-tsan
SANITIZERS := -fsanitize=thread
endif
BUILD ?= build
CFLAGS ?= -O2 -g

quote = '$(subst ','\'',$1)'

# A build records these. A change rebuilds everything, and `make install` keeps the recorded values.
SETTINGS := $(BUILD)/settings
SETTING_NAMES = CC CPPFLAGS CFLAGS LDFLAGS WERROR SANITIZERS MPI SCALAPACK $(LIBRARY_VARIABLES)
ifeq ($(MAKECMDGOALS),install)
RECORDED := $(wildcard $(SETTINGS))
$(eval $(if $(RECORDED),$(file <$(SETTINGS))))
endif

include mk/libraries.mk
LIBS += -pthread

WARNINGS := -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wstrict-prototypes \
	-Wmissing-prototypes -Wvla -Wformat=2 -Wundef -Wcast-qual -Wwrite-strings -Wdouble-promotion
SW_CPPFLAGS := -Iinclude -Isrc -D_XOPEN_SOURCE=700 -D_FILE_OFFSET_BITS=64 $(LIBRARY_CPPFLAGS)
SW_CFLAGS := -std=c11 -pthread -fPIC -fvisibility=hidden -fno-math-errno $(WARNINGS) \
	$(if $(filter yes,$(WERROR)),-Werror)

# `make V=1` shows whole commands.
SILENT := $(findstring s,$(firstword -$(MAKEFLAGS)))
say = $(if $(V),,@$(if $(SILENT),,printf '  %-5s %s\n' '$1' '$2'; ))
COMPILE = $(CC) $(SW_CPPFLAGS) $(CPPFLAGS) $(SW_CFLAGS) $(SANITIZERS) $(CFLAGS) -MMD -MP
LINK = $(call say,LD,$@)$(CC) $(SANITIZERS) $(CFLAGS) -Wl,--as-needed $(LDFLAGS)
ARCHIVE = $(call say,AR,$@)rm -f $@ && $(AR) qcs $@ $^

# src/oracle/lanes/ is compiled once for each instruction set and precision, and
# src/projection/lanes/ in doubles alone.
LANES_SOURCES_32 := $(wildcard src/oracle/lanes/*.c)
LANES_SOURCES_64 := $(LANES_SOURCES_32) $(wildcard src/projection/lanes/*.c)
LANES_SETS := baseline $(if $(filter x86_64%,$(shell $(CC) -dumpmachine)),avx2 avx512)
LANES_FLAGS_baseline := -DSW_VECTOR_BYTES=16
LANES_FLAGS_avx2 := -DSW_VECTOR_BYTES=32 -mavx2 -mfma
LANES_FLAGS_avx512 := -DSW_VECTOR_BYTES=64 -mavx512f -mavx512dq -mavx512vl -mavx512bw -mfma \
	-mprefer-vector-width=512

define lanes_variant
LANES_OBJECTS += $(LANES_SOURCES_$2:src/%.c=$(BUILD)/lanes/$1-$2/%.$1-$2.o)
$(BUILD)/lanes/$1-$2/%.$1-$2.o: src/%.c $(SETTINGS)
	@mkdir -p $$(@D)
	$$(call say,CC,$$< ($1, $2 bits))$$(COMPILE) -O3 -ffp-contract=fast $(LANES_FLAGS_$1) \
		-DSW_REAL_BITS=$2 -DSW_SET=$1 -DSW_VARIANT=$1_$2 -c $$< -o $$@
endef

LIBRARY_SOURCES := $(filter-out src/cli/%,$(wildcard src/*/*.c src/task/*/*.c src/oracle/blas/*.c \
	$(if $(filter no,$(MPI)),,src/comm/mpi/*.c)))
CLI_OBJECTS := $(patsubst %.c,$(BUILD)/%.o,$(wildcard src/cli/*.c src/cli/*/*.c))

all: $(BUILD)/libspectrawalk.a $(BUILD)/libspectrawalk.so $(if $(CLI_OBJECTS),$(BUILD)/spectrawalk)

$(foreach set,$(LANES_SETS),$(foreach bits,32 64,$(eval $(call lanes_variant,$(set),$(bits)))))
LIBRARY_OBJECTS := $(LIBRARY_SOURCES:%.c=$(BUILD)/%.o) $(LANES_OBJECTS)

$(BUILD)/%.o: %.c $(SETTINGS)
	@mkdir -p $(@D)
	$(call say,CC,$<)$(COMPILE) $(if $(filter tests/%,$<),-Itests) -c $< -o $@

$(BUILD)/libspectrawalk.a: $(LIBRARY_OBJECTS)
	$(ARCHIVE)

$(BUILD)/libspectrawalk.so: $(LIBRARY_OBJECTS) mk/exports.map
	$(LINK) -shared -Wl,-soname,$(SONAME) -Wl,--version-script=mk/exports.map \
		$(LIBRARY_OBJECTS) $(LIBS) -o $@
	@ln -sf $(@F) $(BUILD)/$(SONAME)

$(BUILD)/spectrawalk: $(CLI_OBJECTS) $(BUILD)/libspectrawalk.a
	$(LINK) $^ $(LIBS) -o $@

RECORD = printf '%s\n' \
	$(foreach name,$(SETTING_NAMES),$(call quote,$(name) := $(subst $$,$$$$,$(strip $($(name))))))
$(SETTINGS): FORCE
	$(if $(NOT_FOUND),$(error $(NOT_FOUND)))
	@mkdir -p $(@D)
	@$(RECORD) | cmp -s - $@ || $(RECORD) >$@

clean:
	rm -rf $(BUILD)

include $(filter-out mk/libraries.mk,$(sort $(wildcard mk/*.mk)))

.PHONY: all clean FORCE
.SECONDARY:
.DELETE_ON_ERROR:
-include $(shell find $(BUILD) -name '*.d' 2>/dev/null)

endif
