# From instances to traces to a policy to solutions. `make -j` redoes only what has changed.
#
#   ./generate.py puzzle train 1 20 14
#   ./generate.py puzzle new 101 5 14
#   make -j

ENCODING ?= puzzle/encoding.lp
ENGINE ?= dpll
TIME_LIMIT ?= 60

TRAINING := $(wildcard train/*.lp)
NEW := $(wildcard new/*.lp)
TRACES := $(TRAINING:%.lp=build/%.trace.json)

ifeq ($(TRAINING),)
$(error put instances to learn from into train/, and those to solve into new/)
endif

.PHONY: solutions always
.DELETE_ON_ERROR:
.SECONDARY: $(patsubst %.lp,build/%.aspif,$(TRAINING) $(NEW))

solutions: $(NEW:%.lp=build/%.solution)

build/%.aspif: %.lp $(ENCODING)
	@mkdir -p $(@D)
	dors-ground $(ENCODING) $< -o $@ --depfile build/$*.d

build/%.trace.json: build/%.aspif
	dors-solve $< --engine $(ENGINE) --time-limit $(TIME_LIMIT) --trace $@ --outf 3 --exit-zero

# Changes when an instance is taken away, which no time stamp would show.
build/traces.list: always
	@mkdir -p $(@D)
	@echo $(TRACES) | cmp -s - $@ || echo $(TRACES) > $@

build/policy.json: $(TRACES) build/traces.list
	dors-learn -o $@ --method auto --traces $(TRACES)

build/%.solution: build/%.aspif build/policy.json
	dors-solve $< --policy build/policy.json --time-limit $(TIME_LIMIT) --exit-zero > $@.part
	@mv $@.part $@

-include $(wildcard build/*/*.d)
