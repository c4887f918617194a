(** The checker, and the theorem that whatever it accepts is true. *)

From Certify Require Export Witness Lists Meaning.

(** What a certificate offers for its claim. The parts that a claim does not need are ignored. *)
Record evidence := {
  steps : list proof_step;
  ray_start : list (positive * Q);
  ray : list (positive * Q);
  witnessed : option witness }.

Inductive verdict := Verified | Rejected (where_ : fault).

Notation "first ;; second" := (match first with Verified => second | Rejected f => Rejected f end)
  (at level 61, right associativity, only parsing).

Section Checks.
  (** [m] and [ds] are the expanded model. *)
  Variables (parts : referee) (m : model positive) (ds : list demand) (start : node * quantity).
  Variables (e : evidence) (list_steps : list proof_step).

  Definition check_solution (s : solution positive) : verdict :=
    if is_attained m ds s then
      if for_some (fun w => if confirm_witness m start s w then true else false) (witnessed e)
      then Verified else Rejected InWitness
    else Rejected InSolution.

  Definition refutes (allowed : setting) (n : node) (proof : list proof_step)
    (place : positive -> fault) :=
    match first_fault allowed n proof with
    | None => Verified
    | Some (InStep i) => Rejected (place i)
    | Some f => Rejected f
    end.

  Definition check_steps (cut_off : option Q) : verdict :=
    match with_demands (root m start cut_off) ds [] with
    | Some n => refutes (ordinary parts n) n (steps e) InStep
    | None => Rejected InModel
    end.

  Definition check_ray : verdict :=
    match read_point (ray_start e), read_point (ray e) with
    | Some x, Some r =>
        if is_solution m ds x
        then if is_improving_ray m r && forallb (lasts x r) ds then Verified else Rejected InRay
        else Rejected InSolution
    | _, _ => Rejected InRay
    end.

  Definition check_list (l : listing) : verdict :=
    if are_good_and_distinct m ds l then
      match list_extent l with
      | Partial => Verified
      | extent =>
          match unlisted_root m ds start l, extent with
          | Some n, Complete => refutes (ordinary no_parts n) n list_steps InListStep
          | Some n, _ =>
              match up_to_symmetry m ds start with
              | Some allowed => refutes allowed n list_steps InListStep
              | None => Rejected InModel
              end
          | None, _ => Rejected InModel
          end
      end
    else Rejected InList.

  Fixpoint check_claim (c : claim positive) : verdict :=
    match c with
    | Optimal best => check_solution best ;; check_steps (Some (objective_value best))
    | Infeasible => check_steps None
    | Unbounded => check_ray
    | Limit found bound =>
        match found with Some s => check_solution s | None => Verified end ;;
        match bound with Some _ => check_steps bound | None => Verified end
    | Listed besides l =>
        check_claim besides ;;
        match besides, listed l with Infeasible, [] => Verified | _, _ => check_list l end
    end.
End Checks.

(** One file, given what is known of the parts that it names. *)
Definition check_given (parts : referee) (m : model positive) (cs : list (choice positive))
    (c : claim positive) (e : evidence) (list_steps : list proof_step) : verdict :=
  let (whole, ds) := expanded m cs in
  match quantities_of whole with
  | Some start => check_claim parts whole ds start e list_steps c
  | None => Rejected InModel
  end.

Definition check_with := check_given no_parts.

Lemma refutes_sound allowed n proof place inside : refutes allowed n proof place = Verified ->
  suits allowed inside -> (forall x, inside x -> point n x) -> forall x, ~ inside x.
Proof.
  unfold refutes. destruct (first_fault _ _ _) as [[]|] eqn:E; try discriminate.
  intros _. exact (first_fault_sound _ _ _ _ E).
Qed.

Section Soundness.
  Variable parts : referee.
  Hypothesis fair : is_fair parts.
  Variables (own : model positive) (cs : list (choice positive)) (start : node * quantity).
  Variables (e : evidence) (list_steps : list proof_step).
  Notation m := (fst (expanded own cs)).
  Notation ds := (snd (expanded own cs)).
  Hypothesis started : quantities_of m = Some start.

  Lemma check_solution_sound s : check_solution m ds start e s = Verified -> attained own cs s.
  Proof. unfold check_solution. intros H. unpack H. now apply is_attained_sound. Qed.

  Lemma check_steps_sound cut_off x : check_steps parts m ds start e cut_off = Verified ->
    solves own cs x ->
    ~ forall v : Q, cut_off = Some v -> better own (objective own x) v.
  Proof.
    unfold check_steps. intros H [F D]%expanded_spec B. destruct (with_demands _ _ _) eqn:E;
      [|easy].
    apply (refutes_sound _ _ _ _ _ H (ordinary_suits _ _ fair) (fun _ p => p) x).
    apply (with_demands_sound _ _ _ _ _ E); auto. now apply root_sound.
  Qed.

  Lemma check_ray_sound : check_ray m ds e = Verified -> holds_with own cs Unbounded.
  Proof.
    unfold check_ray. intros H level. unpack H. apply is_solution_sound, proj1 in E1.
    apply andb_prop in E2 as [R L]. destruct (ray_sound _ _ _ E1 R level) as (t & T & F & B).
    eexists. split; [|exact B]. apply expanded_spec. split; [exact F|].
    exact (lasts_sound _ _ t _ _ T (fun j => eq_refl) L).
  Qed.

  Lemma check_list_sound l : check_list m ds start list_steps l = Verified -> lists own cs l.
  Proof.
    unfold check_list. intros H. destruct (are_good_and_distinct _ _ _) eqn:G; [|easy].
    split; [now apply listed_are_good | split; [now apply (listed_are_distinct _ cs)|]].
    intros x good.
    pose proof (unlisted_root_sound own cs start l started G) as inside.
    destruct (list_extent l); [easy | |]; (destruct (unlisted_root _ _ _ _) as [n|]; [|easy]).
    - destruct (in_dec (list_eq_dec Req_EM_T) (integer_part own (coordinates own x))
      (integer_parts own l));
        [easy|].
      destruct (refutes_sound _ _ _ _ _ H (ordinary_suits _ _ no_parts_fair) (fun _ p => p) x). auto.
    - destruct (up_to_symmetry _ _ _) eqn:U; [|easy]. intros new.
      apply (refutes_sound _ _ _ _ _ H (up_to_symmetry_suits own cs start l started _ U)) with x;
        [|easy].
      intros y [? N]. apply inside; auto. apply (N (fun j => j)). now split.
  Qed.

  Lemma check_claim_sound c : check_claim parts m ds start e list_steps c = Verified ->
    holds_with own cs c.
  Proof.
    assert (bounded : forall v, check_steps parts m ds start e (Some v) = Verified -> unbeaten own cs v).
    { intros v H x F B. apply (check_steps_sound _ x H F). now intros ? [= <-]. }
    induction c as [best| | |found bound|besides IH l]; cbn [check_claim]; intros H.
    - destruct (check_solution _ _ _ _ _) eqn:E; [|easy]. split; eauto using check_solution_sound.
    - intros x F. now apply (check_steps_sound _ x H F).
    - now apply check_ray_sound.
    - split; intros ? ->.
      + destruct (check_solution _ _ _ _ _) eqn:E; [|easy]. eauto using check_solution_sound.
      + apply bounded. now destruct (match found with Some _ => _ | None => _ end).
    - destruct (check_claim _ _ _ _ _ _ besides); [|easy]. specialize (IH eq_refl). split;
      [exact IH|].
      destruct besides; auto using check_list_sound. destruct (listed l) eqn:E;
        auto using check_list_sound.
      unfold lists, integer_parts. rewrite E. repeat split; [easy | constructor|].
      now intros x [[]%IH _].
  Qed.
End Soundness.

Theorem check_given_sound parts m cs c e list_steps : is_fair parts ->
  check_given parts m cs c e list_steps = Verified -> holds_with m cs c.
Proof.
  unfold check_given. intros fair. rewrite (surjective_pairing (expanded m cs)).
  destruct (quantities_of _) eqn:S; [now apply check_claim_sound | easy].
Qed.

Theorem check_with_sound m cs c e list_steps : check_with m cs c e list_steps = Verified ->
  holds_with m cs c.
Proof. apply check_given_sound, no_parts_fair. Qed.

(** The same for a model without choices, and a claim that needs no second proof. *)
Definition check (m : model positive) (c : claim positive) (e : evidence) := check_with m [] c e [].

Theorem check_sound m c e : check m c e = Verified -> holds m c.
Proof. apply check_with_sound. Qed.
