# `make` builds the programs into build/bin. Only `make setup` ever installs a package.

CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
# protoc runs the plugin protoc-gen-c. Older systems may have only protoc-c, which newer ones lack.
PROTOC ?= $(if $(shell command -v protoc),protoc,protoc-c)
BUILD ?= build
PREFIX ?= /usr/local
BINDIR ?= $(PREFIX)/bin
MANDIR ?= $(PREFIX)/share/man
TOWNDIR ?= $(PREFIX)/share/gm/town
COMPLETIONDIR ?= $(PREFIX)/share/bash-completion/completions
VERSION := $(shell sed -n 's/^\#define GM_VERSION "\(.*\)"/\1/p' tools/common/options.h)

PACKAGES = zlib libxxhash jansson expat libprotobuf-c libutf8proc clp geos
WARNINGS = -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
# ASSERTIONS=1 checks the invariants and scores every answer again. A sanitizer in CFLAGS turns that on too.
ASSERTIONS ?= $(findstring -fsanitize,$(CFLAGS))
# Asks pkg-config once, and only when a compiler needs it: `make setup` may have to install it first.
PACKAGE_CFLAGS = $(eval PACKAGE_CFLAGS := $(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(PACKAGES))))$(PACKAGE_CFLAGS)
# Without contraction, every processor rounds alike and so gives the same answers.
GM_CFLAGS = -std=c11 -D_GNU_SOURCE -pthread -ffp-contract=off -fno-math-errno $(WARNINGS) -I. -isystem $(BUILD)/generated \
	$(if $(ASSERTIONS),,-DNDEBUG) $(PACKAGE_CFLAGS)
GM_LIBS = -pthread -Wl,--as-needed $(shell $(PKG_CONFIG) --libs $(PACKAGES)) -lmetis -lm

MAINS := $(wildcard tools/gm-*.c)
LIBRARY_SOURCES := $(wildcard libcommon/*/*.c formats/*/*.c tools/*/*.c)
PROTOCOLS := $(patsubst formats/foreign/%.proto,$(BUILD)/generated/%.pb-c,$(wildcard formats/foreign/*.proto))
UNIT_SOURCES := $(wildcard tests/unit/*.c)
FUZZ_SOURCES := $(wildcard tests/fuzz/*.c)
UNIT_MAINS := $(filter %_test.c,$(UNIT_SOURCES))

objects = $(1:%.c=$(BUILD)/obj/%.o)
PROGRAMS := $(MAINS:tools/%.c=$(BUILD)/bin/%)
UNIT_TESTS := $(UNIT_MAINS:tests/unit/%.c=$(BUILD)/unit/%)
LIBRARY := $(BUILD)/libgm.a
# Whatever is asked for beside `setup` waits for it, also under `make -j`.
AFTER_SETUP := $(filter setup,$(MAKECMDGOALS))

# V=1 shows the commands.
say = $(if $(V),,$(if $(findstring s,$(firstword -$(MAKEFLAGS))),@,@echo "$(1) $(2)";))

.PHONY: all setup demo units test bench fuzz fuzzer install uninstall dist deb clean print-cflags
.DELETE_ON_ERROR:
.SECONDARY:

all: $(PROGRAMS)

setup:
	@tools/setup.sh

$(BUILD)/obj/%.o: %.c Makefile | $(PROTOCOLS:=.c) $(AFTER_SETUP)
	@mkdir -p $(@D)
	$(call say,compile,$<) $(CC) $(GM_CFLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/generated/%.pb-c.c: formats/foreign/%.proto | $(AFTER_SETUP)
	@mkdir -p $(@D)
	$(call say,generate,$@) $(PROTOC) --proto_path=$(<D) --c_out=$(@D) $<

$(BUILD)/obj/tools/show/page.o: $(BUILD)/generated/page_files.h
$(BUILD)/generated/page_files.h: tools/show/page_embed.sh tools/show/page.css tools/show/page.js
	@mkdir -p $(@D)
	$(call say,generate,$@) $^ >$@

$(BUILD)/generated/%.o: $(BUILD)/generated/%.c
	$(call say,compile,$<) $(CC) $(GM_CFLAGS) $(CPPFLAGS) $(CFLAGS) -w -c $< -o $@

$(LIBRARY): $(call objects,$(LIBRARY_SOURCES)) $(PROTOCOLS:=.o)
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/tools/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(call say,link,$@) $(CC) $(CFLAGS) $(LDFLAGS) $^ $(GM_LIBS) $(LDLIBS) -o $@

$(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(call objects,$(filter-out $(UNIT_MAINS),$(UNIT_SOURCES))) $(LIBRARY)
	@mkdir -p $(@D)
	$(call say,link,$@) $(CC) $(CFLAGS) $(LDFLAGS) $^ $(GM_LIBS) $(LDLIBS) -o $@

units: $(UNIT_TESTS)

demo: all
	@PATH="$(abspath $(BUILD))/bin:$$PATH" tools/demo.sh $(BUILD)/demo

# DATA=folder adds the checks against public data. TESTS=files runs only those.
TESTS ?= tests
OLDEST_BATS = 1.8
# bats needs GNU parallel to run several files at once.
BATS_JOBS = $(if $(shell parallel --version 2>/dev/null | grep GNU),--jobs $(shell nproc) --no-parallelize-within-files)
test: all units
	@printf 'Bats %s\n%s\n' $(OLDEST_BATS) "$$(bats --version)" | sort -C -V || \
		{ echo "test: the tests need bats $(OLDEST_BATS) or later; the programs are built, and do not" >&2; exit 2; }
	GM_BUILD="$(abspath $(BUILD))" DATA="$(abspath $(DATA))" bats $(if $(filter-out 1,$(shell nproc)),$(BATS_JOBS)) $(BATS_FLAGS) $(TESTS)

# tests/bench/lib.sh explains DATA=folder, ONLY=pattern and LONG=1. A miss fails the rule after all SUITES have run.
SUITES ?= $(filter-out lib,$(basename $(notdir $(wildcard tests/bench/*.sh))))
bench: all
	@status=0; for suite in $(SUITES); do GM_BUILD="$(abspath $(BUILD))" DATA="$(abspath $(DATA))" \
		bash tests/bench/$$suite.sh || status=1; done; exit $$status

# FUZZ_SECONDS=0 only runs the seed inputs. It needs clang and its sanitizer libraries.
FUZZ_SECONDS ?= 300
FUZZ_CFLAGS = -O1 -g -fsanitize=address,undefined,float-cast-overflow,fuzzer-no-link -fno-sanitize-recover=all
FUZZED_MAINS = $(patsubst %,$(BUILD)/obj/fuzzed/gm-%.o,convert query ratio show)
FUZZ_WRAPS = malloc calloc realloc free mmap catch_signals threads_allow input_through scratch_open scratch_close
fuzzer:
	@$(MAKE) --no-print-directory BUILD=$(BUILD)/fuzz CC=clang CFLAGS="$(FUZZ_CFLAGS)" $(BUILD)/fuzz/gm-fuzz

fuzz: fuzzer
	@tests/fuzz/run.sh $(BUILD)/fuzz/gm-fuzz $(FUZZ_SECONDS) $(FUZZ_TARGETS)

$(BUILD)/obj/fuzzed/gm-%.o: tools/gm-%.c $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(GM_CFLAGS) $(CPPFLAGS) $(CFLAGS) -w -Dmain=gm_$*_main -c $< -o $@

$(BUILD)/gm-fuzz: $(call objects,$(FUZZ_SOURCES)) $(FUZZED_MAINS) $(LIBRARY)
	$(CC) $(CFLAGS) -fsanitize=fuzzer $(patsubst %,-Xlinker --wrap=%,$(FUZZ_WRAPS)) $^ $(GM_LIBS) -o $@

PAGES := $(notdir $(wildcard man/*.[157]))
# The files of the manual's examples.
TOWN := $(wildcard tests/data/town/*)
page_path = $(DESTDIR)$(MANDIR)/man$(subst .,,$(suffix $(1)))/$(1)
install: all
	install -d "$(DESTDIR)$(BINDIR)" "$(DESTDIR)$(COMPLETIONDIR)" "$(DESTDIR)$(TOWNDIR)" \
		$(foreach n,1 5 7,"$(DESTDIR)$(MANDIR)/man$(n)")
	install -m 644 $(TOWN) "$(DESTDIR)$(TOWNDIR)"
	install -m 755 $(PROGRAMS) "$(DESTDIR)$(BINDIR)"
	$(foreach page,$(PAGES),install -m 644 man/$(page) "$(call page_path,$(page))" &&) true
	$(foreach name,$(notdir $(PROGRAMS)),install -m 644 tools/completion.bash "$(DESTDIR)$(COMPLETIONDIR)/$(name)" &&) true

uninstall:
	rm -f $(foreach name,$(notdir $(PROGRAMS)),"$(DESTDIR)$(BINDIR)/$(name)" "$(DESTDIR)$(COMPLETIONDIR)/$(name)")
	rm -f $(foreach page,$(PAGES),"$(call page_path,$(page))") $(foreach name,$(notdir $(TOWN)),"$(DESTDIR)$(TOWNDIR)/$(name)")

dist:
	@mkdir -p $(BUILD)
	tar --sort=name --owner=0 --group=0 --numeric-owner --transform 's,^,gm-$(VERSION)/,' -czf $(BUILD)/gm-$(VERSION).tar.gz \
		Makefile README.md .ci .clang-format .clang-tidy formats libcommon man tests tools

deb: all
	rm -rf "$(BUILD)/deb"
	$(MAKE) --no-print-directory -o all install DESTDIR="$(BUILD)/deb/debian/gm" PREFIX=/usr
	tools/deb.sh "$(BUILD)/deb" $(VERSION) "$(BUILD)"

clean:
	rm -rf $(BUILD)

print-cflags:
	@echo $(GM_CFLAGS)

-include $(patsubst %.o,%.d,$(call objects,$(MAINS) $(LIBRARY_SOURCES) $(UNIT_SOURCES) $(FUZZ_SOURCES)))
