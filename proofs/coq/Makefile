# `make` checks the proofs and builds certify-verified. See README.md.

COQC := coqc -q -noglob
THEORIES := $(wildcard theories/*.v)
NUMBERS := number.ml positive.mli positive.ml
PROGRAM := json.ml fields.ml statement.mli statement.ml folder.ml evidence.ml resources.ml main.ml

.PHONY: all assumptions clean
.DELETE_ON_ERROR:

all: certify-verified theories/Names.vo

%.vo: %.v
	$(COQC) -Q theories Certify $<

build/verified.ml: program/Extract.v theories/Parts.vo
	cd build && $(COQC) -Q ../theories Certify -o Extract.vo ../$<

certify-verified: build/verified.ml $(addprefix program/,$(NUMBERS) $(PROGRAM))
	cp program/*.ml program/*.mli build
	cd build && ocamlfind ocamlopt -inline 100 -package zarith,unix -linkpkg \
		$(NUMBERS) verified.mli verified.ml $(PROGRAM) -o ../$@

# Fails unless the theorems rest on exactly the axioms in assumptions.txt.
assumptions: theories/Names.vo theories/Parts.vo
	echo 'Require Import Certify.Names Certify.Parts.' \
		'Definition all := (check_in_parts_sound, check_with_sound, checks_with_sound, checks_sound).' \
		'Print Assumptions all.' > build/Assumptions.v
	$(COQC) -Q theories Certify build/Assumptions.v | grep -o '^[^ ]\+' | LC_ALL=C sort | diff assumptions.txt -

clean:
	rm -rf build certify-verified theories/*.vo theories/*.vo[ks] theories/.*.aux .*.cache

build/depends: $(THEORIES)
	@command -v coqc ocamlfind >/dev/null || { echo "This needs Coq and OCaml; on Debian:" \
		"apt-get install coq ocaml-findlib libzarith-ocaml-dev make" >&2; exit 1; }
	@mkdir -p build
	@coqdep -Q theories Certify $^ > $@

ifneq ($(MAKECMDGOALS),clean)
include build/depends
endif
