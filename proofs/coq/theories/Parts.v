(** Proofs in parts: each file is checked by itself, and tied to the node that names it. *)

From Certify Require Export Checker Meaning.

(** An ordinary certificate. *)
Record file := {
  file_model : model positive;
  file_choices : list (choice positive);
  file_claim : claim positive;
  file_evidence : evidence;
  file_list_steps : list proof_step }.

Definition check_file (parts : referee) (f : file) : verdict :=
  check_given parts (file_model f) (file_choices f) (file_claim f) (file_evidence f)
              (file_list_steps f).

(** The cut-off under which a claim's steps stand, if it has steps. *)
Fixpoint cut_off_of (c : claim positive) : option (option Q) :=
  match c with
  | Optimal best => Some (Some (objective_value best))
  | Infeasible => Some None
  | Limit _ (Some bound) => Some (Some bound)
  | Listed besides _ => cut_off_of besides
  | _ => None
  end.

(** The root that the steps of a file refute. *)
Definition root_of (f : file) : option node :=
  let (whole, ds) := expanded (file_model f) (file_choices f) in
  do start <- quantities_of whole;
  do cut_off <- cut_off_of (file_claim f);
  with_demands (root whole start cut_off) ds [].

Definition fit_literal (n : node) (l : literal) : literal :=
  Build_literal (subject l) (upward l) (fitted (lookup n (subject l)) (stated l)).

(** The same node, with the sides of its clauses rounded. *)
Definition fit_clauses (n : node) : node :=
  let fit _ c := match c with AnyOf c => AnyOf (map (fit_literal n) c) | set => set end in
  Build_node (quantities n) (first_row n) (next_index n)
             (Build_pool (revise fit (clauses (learnt n))) (next_clause (learnt n)))
             (is_void n) (progress n).

(** The roots are the same, but that the node's cut-off may be tighter. Soundness needs only the
    first test. *)
Definition is_tied (f : file) (n : node) : bool :=
  match root_of f with
  | Some r => refines r (fit_clauses n) && refines (with_cut_off n None) (fit_clauses r)
  | None => false
  end.

(** [load] is asked for a part when the walk comes to it, so a file is held only while it or one of
    its own parts is checked. Parts may nest [depth] deep. *)
Fixpoint referee_for (load : positive -> file) (depth : nat) (name : positive) (n : node) :=
  option_map (InPart name)
    match depth with
    | O => Some InDepth
    | S depth =>
        let f := load name in
        if is_tied f n
        then match check_file (referee_for load depth) f
             with Verified => None | Rejected fault => Some fault end
        else Some InTie
    end.

Definition check_in_parts (load : positive -> file) (depth : nat) (main : file) : verdict :=
  check_file (referee_for load depth) main.

Lemma fit_clauses_sound n x : point n x -> point (fit_clauses n) x.
Proof.
  intros P. split; [exact (not_void P) | exact (point_respects P) |].
  intros k c. cbn [fit_clauses learnt clauses]. rewrite get_revise.
  destruct (get k _) as [old|] eqn:G; [|easy]. intros [= <-]. apply (point_clauses P) in G.
  destruct old; [|exact G]. apply Exists_map. revert G. apply Exists_impl. intros l [Q B].
  split; [exact Q|]. exact (proj2 (fitted_spec _ _ _ _ (point_within n x (subject l) P)) B).
Qed.

Lemma claim_has_steps parts m ds start e list_steps c cut_off : cut_off_of c = Some cut_off ->
  check_claim parts m ds start e list_steps c = Verified ->
  check_steps parts m ds start e cut_off = Verified.
Proof.
  induction c as [best| | |found [bound|]|besides IH l]; cbn [cut_off_of check_claim]; try easy.
  - intros [= <-]. now destruct (check_solution _ _ _ _ _).
  - now intros [= <-].
  - intros [= <-]. now destruct (match found with Some _ => _ | None => _ end).
  - destruct (check_claim _ _ _ _ _ _ besides); [auto | easy].
Qed.

(** A valid part closes the node to which it is tied. *)
Theorem part_sound parts f n : is_fair parts -> check_file parts f = Verified ->
  is_tied f n = true -> forall x, ~ point n x.
Proof.
  unfold check_file, check_given, is_tied, root_of. intros fair H T x P.
  destruct (expanded _ _) as [whole ds]. destruct (quantities_of whole) as [start|]; [|easy].
  destruct (cut_off_of _) as [cut_off|] eqn:C; [|easy].
  apply (claim_has_steps _ _ _ _ _ _ _ _ C) in H. unfold check_steps in H.
  destruct (with_demands _ _ _) as [r|]; [|easy]. apply andb_prop in T as [R _].
  apply (refutes_sound _ _ _ _ _ H (ordinary_suits _ _ fair) (fun _ p => p) x).
  exact (refines_sound _ _ _ R (fit_clauses_sound _ _ P)).
Qed.

Lemma referee_for_fair load depth : is_fair (referee_for load depth).
Proof.
  induction depth as [|depth IH]; intros name n; [easy|]. cbn [referee_for].
  destruct (is_tied _ n) eqn:T; [|easy]. destruct (check_file _ _) eqn:H; [|easy].
  intros _. exact (part_sound _ _ _ IH H T).
Qed.

(** Whatever the other files hold, the main file's claim is true if the whole is accepted. *)
Theorem check_in_parts_sound load depth main : check_in_parts load depth main = Verified ->
  holds_with (file_model main) (file_choices main) (file_claim main).
Proof. apply check_given_sound, referee_for_fair. Qed.
