# Take a folder of refraction lines to picks and pictures. Only lines that changed or failed are redone.
#
#     make -f examples/Makefile -j 4 -k FOLDER=lines RESULTS=results

FOLDER = lines
RESULTS = results
SHELL := bash
.SHELLFLAGS := -o pipefail -c

all: $(patsubst $(FOLDER)/%.sgy,$(RESULTS)/%.csv,$(wildcard $(FOLDER)/*.sgy))

# One job each, as make fills the cores. A failed command leaves no picks, so the next run tries it again.
$(RESULTS)/%.csv: $(FOLDER)/%.sgy | $(RESULTS)
	seisproc svi $< --jobs 1 --qc $(RESULTS)/$*.svi.png \
	    | seisproc pick --jobs 1 --qc $(RESULTS)/$*.picks.png --report $(RESULTS)/$*.json -o $@

$(RESULTS):
	mkdir -p $@

.PHONY: all
