# `make install`, `make uninstall` and `make dist`. DESTDIR stages an installation elsewhere.
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
LIBDIR ?= $(PREFIX)/lib
INCLUDEDIR ?= $(PREFIX)/include
DATADIR ?= $(PREFIX)/share

# $(call staged,FOLDER) is where a file goes now, quoted for the shell. Some shells leave the ~ of
# PREFIX=~/x as it is.
absolute = $(if $(filter /% ~/%,$(firstword $1)),$(patsubst ~/%,$(HOME)/%,$1),$(CURDIR)/$1)
staged = $(call quote,$(if $(DESTDIR),$(call absolute,$(DESTDIR)))$(call absolute,$1))

SHARED_FILES = $(shell find $(wildcard configs examples jobs) -type f ! -name '*.pyc')
MANUAL_FILES = $(shell find $(wildcard LICENSE README.md docs) -type f)
HEADERS := $(filter-out $(if $(filter no,$(MPI)),spectrawalk/mpi.h), \
	$(patsubst include/%,%,$(wildcard include/*.h include/*/*.h)))

# Each line is `ACTION source destination`, so that one list serves both targets.
each_file = \
	$1 $(BUILD)/spectrawalk $(call staged,$(BINDIR))/spectrawalk; \
	$1 $(BUILD)/libspectrawalk.a $(call staged,$(LIBDIR))/libspectrawalk.a; \
	$1 $(BUILD)/libspectrawalk.so $(call staged,$(LIBDIR))/libspectrawalk.so.$(VERSION); \
	$1 $(BUILD)/spectrawalk.1 $(call staged,$(DATADIR))/man/man1/spectrawalk.1; \
	$1 $(BUILD)/spectrawalk.bash $(call staged,$(DATADIR))/bash-completion/completions/spectrawalk; \
	for f in $(HEADERS); do $1 include/$$f $(call staged,$(INCLUDEDIR))/$$f; done; \
	for f in $(SHARED_FILES); do $1 $$f $(call staged,$(DATADIR))/spectrawalk/$$f; done; \
	for f in $(MANUAL_FILES); do $1 $$f $(call staged,$(DATADIR))/doc/spectrawalk/$$f; done
LIBRARY_LINKS = $(foreach name,$(SONAME) libspectrawalk.so,$(call staged,$(LIBDIR))/$(name))
PC_FILE = $(call staged,$(LIBDIR))/pkgconfig/spectrawalk.pc

install: all $(BUILD)/spectrawalk.1 $(BUILD)/spectrawalk.bash
	@set -e; umask 022; \
	put() { install -D -m "$$([ -x "$$1" ] && echo 755 || echo 644)" "$$1" "$$2"; }; \
	$(call each_file,put); \
	for link in $(LIBRARY_LINKS); do ln -sf libspectrawalk.so.$(VERSION) "$$link"; done; \
	mkdir -p $(call staged,$(LIBDIR))/pkgconfig; \
	printf '%s\n' $(call quote,prefix=$(call absolute,$(PREFIX))) \
		$(call quote,libdir=$(subst $(PREFIX)/,$${prefix}/,$(LIBDIR))) \
		$(call quote,includedir=$(subst $(PREFIX)/,$${prefix}/,$(INCLUDEDIR))) '' \
		'Name: spectrawalk' \
		'Description: Samples, volumes, expectations and optima over spectrahedra' \
		'Version: $(VERSION)' 'Cflags: -I$${includedir}' 'Libs: -L$${libdir} -lspectrawalk' \
		$(call quote,Libs.private: $(strip $(LIBS))) >$(PC_FILE)
	@echo Installed $(call staged,$(BINDIR))/spectrawalk

uninstall:
	@drop() { rm -f "$$2"; }; $(call each_file,drop); rm -f $(LIBRARY_LINKS) $(PC_FILE)
	@for folder in $(call staged,$(INCLUDEDIR)) $(call staged,$(DATADIR)) $(call staged,$(DATADIR))/doc; do \
		[ ! -d "$$folder/spectrawalk" ] || find "$$folder/spectrawalk" -type d -empty -delete; \
	done

DIST_FILE ?= spectrawalk-$(VERSION).tar.gz
dist:
	tar --create --gzip --file $(call quote,$(DIST_FILE)) --sort=name --owner=0 --group=0 \
		--numeric-owner --exclude=__pycache__ --exclude='*.so' \
		--transform='s|^|spectrawalk-$(VERSION)/|S' \
		$(wildcard .ci .clang-format .clang-tidy .flake8 .gitignore LICENSE Makefile README.md \
		configs docs environment.yml examples include jobs mk pyproject.toml python src tests)

.PHONY: install uninstall dist
