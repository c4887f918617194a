(** Extraction of the checker to OCaml.

    Each line below is trusted: it says that a function of number.ml or positive.ml computes what
    a function of Coq's standard library does. The rest is extracted as it was proved. *)

From Coq Require Import Extraction ExtrOcamlBasic.
From Certify Require Import Parts.

Extract Inductive positive => "Positive.t"
  [ "Positive.double_and_one" "Positive.double" "Positive.one" ]
  "(fun odd even one p -> if Positive.is_one p then one () else
      let half = Positive.half p in if Positive.is_odd p then odd half else even half)".
Extract Inductive Z => "Number.t" [ "Number.zero" "Positive.to_integer" "Positive.negated" ]
  "(fun zero above below z -> if Number.equal z Number.zero then zero ()
      else if Number.lt Number.zero z then above (Positive.of_integer z)
      else below (Positive.of_integer (Number.neg z)))".

Extract Inlined Constant Pos.succ => "Positive.succ".
Extract Inlined Constant Pos.mul => "Positive.mul".
Extract Inlined Constant Pos.div2 => "Positive.half".
Extract Inlined Constant Pos.max => "Positive.max".
Extract Inlined Constant Pos.eqb => "Positive.equal".
Extract Inlined Constant Pos.ltb => "Positive.lt".
Extract Inlined Constant Pos.leb => "Positive.leq".

Extract Inlined Constant Z.to_pos => "Positive.at_least_one".
Extract Inlined Constant Z.odd => "Number.is_odd".
Extract Inlined Constant Z.add => "Number.add".
Extract Inlined Constant Z.sub => "Number.sub".
Extract Inlined Constant Z.mul => "Number.mul".
Extract Inlined Constant Z.opp => "Number.neg".
Extract Inlined Constant Z.abs => "Number.abs".
Extract Inlined Constant Z.min => "Number.min".
Extract Inlined Constant Z.max => "Number.max".
Extract Inlined Constant Z.eqb => "Number.equal".
Extract Inlined Constant Zeq_bool => "Number.equal".
Extract Inlined Constant Z.ltb => "Number.lt".
Extract Inlined Constant Z.leb => "Number.leq".
Extract Inlined Constant Z.div => "Number.quotient".
Extract Inlined Constant Z.modulo => "Number.modulo".
Extract Inlined Constant Z.gcd => "Number.gcd".
Extract Inlined Constant Z.lor => "Number.logor".
Extract Inlined Constant Z.shiftl => "Number.shift".
Extract Inlined Constant Z.testbit => "Number.has_bit".

Extraction Inline negb fst snd Table.child Table.top side_of fails cross.
Extraction "verified.ml" check_in_parts.
