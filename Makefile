# `make` builds the programs into build/bin. Only `make setup` ever installs a package.

CFLAGS ?= -O2 -g
PKG_CONFIG ?= pkg-config
BUILD ?= build

PACKAGES = zlib libxxhash jansson expat libprotobuf-c clp
WARNINGS = -Wall -Wextra -Wconversion -Wshadow -Wstrict-prototypes -Wmissing-prototypes
# Without contraction, every processor rounds alike and so gives the same answers.
GM_CFLAGS = -std=c11 -D_GNU_SOURCE -pthread -ffp-contract=off -fno-math-errno $(WARNINGS) -I. -isystem $(BUILD)/generated \
	$(patsubst -I%,-isystem %,$(shell $(PKG_CONFIG) --cflags $(PACKAGES)))
GM_LIBS = -pthread -Wl,--as-needed $(shell $(PKG_CONFIG) --libs $(PACKAGES)) -lm

MAINS := $(wildcard tools/gm-*.c)
LIBRARY_SOURCES := $(wildcard libcommon/*/*.c formats/*/*.c tools/*/*.c)
PROTOCOLS := $(patsubst formats/foreign/%.proto,$(BUILD)/generated/%.pb-c,$(wildcard formats/foreign/*.proto))
UNIT_SOURCES := $(wildcard tests/unit/*.c)
UNIT_MAINS := $(filter %_test.c,$(UNIT_SOURCES))

objects = $(1:%.c=$(BUILD)/obj/%.o)
PROGRAMS := $(MAINS:tools/%.c=$(BUILD)/bin/%)
UNIT_TESTS := $(UNIT_MAINS:tests/unit/%.c=$(BUILD)/unit/%)
LIBRARY := $(BUILD)/libgm.a
# Whatever is asked for beside `setup` waits for it, also under `make -j`.
AFTER_SETUP := $(filter setup,$(MAKECMDGOALS))

.PHONY: all setup demo units test bench clean print-cflags
.DELETE_ON_ERROR:
.SECONDARY:

all: $(PROGRAMS)

setup:
	@tools/setup.sh

$(BUILD)/obj/%.o: %.c Makefile | $(PROTOCOLS:=.c) $(AFTER_SETUP)
	@mkdir -p $(@D)
	$(CC) $(GM_CFLAGS) $(CPPFLAGS) $(CFLAGS) -MMD -MP -c $< -o $@

$(BUILD)/generated/%.pb-c.c: formats/foreign/%.proto | $(AFTER_SETUP)
	@mkdir -p $(@D)
	protoc-c --proto_path=$(<D) --c_out=$(@D) $<

$(BUILD)/generated/%.o: $(BUILD)/generated/%.c
	$(CC) $(GM_CFLAGS) $(CPPFLAGS) $(CFLAGS) -w -c $< -o $@

$(LIBRARY): $(call objects,$(LIBRARY_SOURCES)) $(PROTOCOLS:=.o)
	@rm -f $@
	@$(AR) qcs $@ $^

$(BUILD)/bin/%: $(BUILD)/obj/tools/%.o $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(GM_LIBS) $(LDLIBS) -o $@

$(BUILD)/unit/%: $(BUILD)/obj/tests/unit/%.o $(call objects,$(filter-out $(UNIT_MAINS),$(UNIT_SOURCES))) $(LIBRARY)
	@mkdir -p $(@D)
	$(CC) $(CFLAGS) $(LDFLAGS) $^ $(GM_LIBS) $(LDLIBS) -o $@

units: $(UNIT_TESTS)

demo: all
	@PATH="$(abspath $(BUILD))/bin:$$PATH" tools/demo.sh $(BUILD)/demo

# DATA=folder adds the checks against public data. TESTS=files runs only those.
TESTS ?= tests
test: all units
	GM_BUILD="$(abspath $(BUILD))" DATA="$(abspath $(DATA))" bats $(BATS_FLAGS) $(TESTS)

# SUITES=names and ONLY=pattern pick a part. DATA=folder and YARDSTICK=source.c add the rows that need them.
SUITES ?= $(filter-out lib,$(basename $(notdir $(wildcard tests/bench/*.sh))))
bench: all
	@printf '| work | measured | target | |\n|---|---|---|---|\n'
	@for suite in $(SUITES); do GM_BUILD="$(abspath $(BUILD))" DATA="$(abspath $(DATA))" \
		YARDSTICK="$(abspath $(YARDSTICK))" ONLY="$(ONLY)" bash tests/bench/$$suite.sh || exit; done

clean:
	rm -rf $(BUILD)

print-cflags:
	@echo $(GM_CFLAGS)

-include $(patsubst %.o,%.d,$(call objects,$(MAINS) $(LIBRARY_SOURCES) $(UNIT_SOURCES)))
