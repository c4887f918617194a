(** Lists of solutions. A complete one leaves no point that is good and differs from them all. *)

From Certify Require Export Tree Solutions Demands Meaning.

Local Open Scope Z_scope.

Fixpoint integer_entries (vs : list (variable positive)) (s : list Q) : list (positive * Q) :=
  match vs, s with
  | v :: vs, a :: s =>
      if integer v then (variable_name v, a) :: integer_entries vs s else integer_entries vs s
  | _, _ => []
  end.

(** Equal points have equal keys. *)
Definition key_of (entries : list (positive * Q)) : vector :=
  map (fun e => (fst e, Qfloor (snd e))) entries.

Fixpoint all_new (seen : table (list vector)) (keys : list vector) : bool :=
  match keys with
  | [] => true
  | k :: keys =>
      let h := Z.to_pos (1 + digest (map snd k) mod spread) in
      let alike := get_or [] seen h in
      negb (existsb (same_vector k) alike) && all_new (set h (k :: alike) seen) keys
  end.

(** The integer variables are not as in [entries]. *)
Definition differs (n : node) (entries : list (positive * Q)) : clause :=
  filter (fun l => negb (fails (lookup n (subject l)) l))
    (flat_map (fun '(j, a) =>
      [Build_literal j true (less_than a); Build_literal j false (less_than (- a))])
              entries).

Definition implied (n : node) : list inequality -> bool :=
  forallb (fun i => match literal_for n i with Some l => holds_already n l | None => false end).

(** Whether the sides of [n] imply the bounds and rows of [m]. *)
Definition has_all_sides (n : node) (m : model positive) : bool :=
  forallb (fun v => let j := variable_name v in
      is_variable n j && implb (integer v) (integral (lookup n j)) &&
      implied n (sides_of j (alone j) (variable_lower v) (variable_upper v))) (variables m) &&
  forallb (fun '(q, r) => implied n (sides_of q (row_terms r) (row_lower r) (row_upper r)))
          (numbered_from (first_row n) (rows m)).

Definition keeps_kinds (m : model positive) (pi : permutation) : bool :=
  let kinds pi := tabulate (map (fun v => (pi (variable_name v), integer v)) (variables m)) in
  match kinds (fun j => j), kinds pi with
  | Some own, Some _ =>
      forallb (fun v => eqb (get_or (negb (integer v)) own (pi (variable_name v))) (integer v))
        (variables m)
  | _, _ => false
  end.

Section Listing.
  (** [m] and [ds] are the expanded model. *)
  Variables (m : model positive) (ds : list demand) (start : node * quantity) (l : listing).

  (** The objective value of a point that is only just good enough. *)
  Definition worst : Q :=
    plus (reference l) (times (match objective_sense m with Minimize => 1 | Maximize => -1 end)
      (distance l)).

  Definition is_good (s : list Q) : bool :=
    match read_point (combine (map variable_name (variables m)) s) with
    | Some x =>
        let v := plus (evaluate (objective_terms m) x) (objective_constant m) in
        (length (variables m) =? length s)%nat && is_solution m ds x &&
        match objective_sense m with Minimize => Qle_bool v worst | Maximize => Qle_bool worst v end
    | None => false
    end.

  Definition are_good_and_distinct : bool :=
    forallb is_good (listed l) &&
    all_new empty (map (fun s => key_of (integer_entries (variables m) s)) (listed l)).

  Definition unlisted_root : option node :=
    let n := push (fst start) (replace_side (snd start) false (at_most (limit_at m worst))) in
    require forallb (fun v => is_quantity n (variable_name v) && is_variable n (variable_name v))
      (variables m);
    with_demands n ds (map (fun s => differs n (integer_entries (variables m) s)) (listed l)).

  (** Symmetries of the model alone. A shift could end at an image of a listed solution. *)
  Definition up_to_symmetry : option setting :=
    do n <- with_demands (root m start None) ds [];
    require has_all_sides n m;
    let f := form (snd start) in
    Some {| may_shift_to := fun _ => false;
            fault_of_part := no_parts;
            symmetry_from := fun cycles =>
              do pi <- read_symmetry n cycles;
              require keeps_kinds m pi && same_vector (normalise (permuted pi f)) f; Some pi |}.
End Listing.

Local Open Scope R_scope.

Lemma integer_part_entries m s :
  integer_part m (map Q2R s) = map (fun e => Q2R (snd e)) (integer_entries (variables m) s).
Proof.
  unfold integer_part. revert s. induction (variables m) as [|v vs IH]; intros [|a s]; try easy.
  simpl. destruct (integer v); simpl; now rewrite IH.
Qed.

Lemma all_new_sound keys : forall seen, all_new seen keys = true -> NoDup keys /\
  forall k, In k keys -> ~ In k (get_or [] seen (Z.to_pos (1 + digest (map snd k) mod spread))).
Proof.
  induction keys as [|k keys IH]; cbn [all_new]; intros seen H; [split; [constructor | easy]|].
  apply andb_prop in H as [new%negb_true_iff [N K]%IH].
  unfold get_or at 1 in K. setoid_rewrite get_set in K. split.
  - constructor; auto. intros I%K. rewrite Pos.eqb_refl in I. apply I. now left.
  - intros k' [<-|I%K] J.
    + rewrite <- not_true_iff_false, existsb_exists in new. apply new. exists k. split; auto.
      clear. induction k as [|[]]; simpl; now rewrite ?Pos.eqb_refl, ?Z.eqb_refl.
    + apply I. destruct (_ =? _)%positive eqn:E; [|exact J]. apply Pos.eqb_eq in E. rewrite <- E.
      now right.
Qed.

Lemma same_key vs : forall s t,
  map (fun e => Q2R (snd e)) (integer_entries vs s) =
    map (fun e => Q2R (snd e)) (integer_entries vs t) ->
  length s = length vs -> length t = length vs ->
    key_of (integer_entries vs s) = key_of (integer_entries vs t).
Proof.
  induction vs as [|v vs IH]; intros [|a s] [|b t]; try easy. simpl. intros E [= S] [= T].
  destruct (integer v); auto. injection E as E%eqR_Qeq ?. simpl. rewrite E. f_equal. auto.
Qed.

Lemma differs_sound n x m s : point n x -> length s = length (variables m) ->
  (forall v, In v (variables m) -> is_quantity n (variable_name v) &&
    is_variable n (variable_name v) = true) ->
  integer_part m (map Q2R s) <> integer_part m (coordinates m x) ->
  Exists (is_true n x) (differs n (integer_entries (variables m) s)).
Proof.
  intros P L K D. unfold differs. set (sides := flat_map _ _).
  enough (Exists (is_true n x) sides) as (l & I & T)%Exists_exists.
  { apply Exists_exists. exists l. split; auto. apply filter_In. split; auto.
    destruct (fails _ l) eqn:F; auto. destruct (fails_sound n x l P F). apply T. }
  unfold sides, integer_part, coordinates in *. clear sides. revert s L D.
  induction (variables m) as [|v vs IH]; intros [|a s]; try easy. simpl in *. intros [= L] D.
  destruct (integer v); simpl in *; auto.
  destruct (andb_prop _ _ (K v (or_introl eq_refl))) as [Q V].
  destruct (Rtotal_order (x (variable_name v)) a) as [O|[O|O]];
    [left | right; right; apply IH; auto; congruence | right; left];
    (split; [exact Q|]); unfold below, value; simpl; rewrite V; to_reals; lra.
Qed.

Lemma has_all_sides_sound n m x : has_all_sides n m = true -> point n x -> feasible m x.
Proof.
  intros [V W]%andb_prop P.
  assert (sides : forall q terms low high,
    implied n (sides_of q terms low high) = true -> between low high (linear terms x)).
  { intros * H. apply (sides_of_kept x q), Forall_forall. intros i I%(proj1 (forallb_forall _ _) H).
    unpack I. apply (literal_for_spec _ _ _ _ E). apply andb_prop in I as [Q A]. split; [exact Q|].
    exact (already_sound _ _ _ _ (point_within n x _ P) A). }
  rewrite forallb_forall in V, W. split.
  - intros v [[J I]%andb_prop B%sides]%V%andb_prop. rewrite linear_alone in B. split; [exact B|].
    intros E. rewrite E in I. apply (point_within n x _ P) in I. unfold value in I.
    now rewrite J in I.
  - intros r I. rewrite <- (numbered_from_values (rows m) (first_row n)) in I.
    apply in_map_iff in I as ([q ?] & <- & I%W). exact (sides _ _ _ _ I).
Qed.

Lemma keeps_kinds_sound m pi : keeps_kinds m pi = true ->
  Permutation (map (fun v => (pi (variable_name v), integer v)) (variables m))
              (map (fun v => (variable_name v, integer v)) (variables m)).
Proof.
  unfold keeps_kinds. intros H. unpack H. apply NoDup_Permutation_bis.
  - exact (NoDup_map_inv _ _ (proj1 (tabulate_spec _ _ E0))).
  - now rewrite !map_length.
  - intros ? (v & <- & K%(proj1 (forallb_forall _ _) H)%eqb_prop)%in_map_iff.
    apply (tabulate_spec _ _ E). unfold get_or in K.
    destruct (get _ t); [congruence | now destruct (integer v)].
Qed.

Lemma symmetric_compose (m : model positive) cs a b :
  symmetric m cs a -> symmetric m cs b -> symmetric m cs (fun j => a (b j)).
Proof.
  intros [PA A] [PB B]. split.
  - apply (Permutation_map (fun e => (a (fst e), snd e))) in PB. rewrite !map_map in PB.
    exact (perm_trans PB PA).
  - intros x [S <-]%A. exact (B _ S).
Qed.

Section Soundness.
  Variables (own : model positive) (cs : list (choice positive)) (start : node * quantity)
    (l : listing).
  Let m := fst (expanded own cs).
  Let ds := snd (expanded own cs).
  Hypothesis started : quantities_of m = Some start.

  Lemma is_good_sound s : is_good m ds l s = true ->
    exists x, good own cs l x /\ coordinates own x = map Q2R s.
  Proof.
    unfold is_good, read_point. destruct (tabulate _) as [t|] eqn:T; [|easy].
    intros [[L%Nat.eqb_eq S%is_solution_sound%expanded_spec]%andb_prop O]%andb_prop.
    eexists. split; [split; [exact S|] |].
    - unfold objective. rewrite <- evaluate_sound. unfold worst in O.
      cbn [m expanded fst objective_sense
        objective_terms objective_constant] in O.
      destruct (objective_sense own); apply Qle_bool_real in O; to_reals; lra.
    - pose proof (fun j a => proj2 (proj2 (tabulate_spec _ _ T) j a)) as K. clear - K L.
      change (variables m) with (variables own) in *. unfold coordinates. revert s K L.
      induction (variables own) as [|v vs IH]; intros [|a s] K; try easy. intros [= L]. simpl in *.
      f_equal; auto. unfold get_or. now rewrite (K _ a (or_introl eq_refl)).
  Qed.

  Hypothesis checked : are_good_and_distinct m ds l = true.

  Lemma listed_are_good s : In s (listed l) -> exists x, good own cs l x /\
    coordinates own x = map Q2R s.
  Proof. intros I. apply is_good_sound. revert s I. apply forallb_forall, (andb_prop _ _ checked).
  Qed.

  Lemma listed_length s : In s (listed l) -> length s = length (variables own).
  Proof.
    intros (x & _ & E%(f_equal (@length R)))%listed_are_good. unfold coordinates in E.
    now rewrite !map_length in E.
  Qed.

  Lemma listed_are_distinct : NoDup (integer_parts own l).
  Proof.
    destruct (andb_prop _ _ checked) as [_ [N _]%all_new_sound]. pose proof listed_length as L.
    unfold integer_parts. clear - N L. induction (listed l) as [|s others IH]; simpl in *;
      [constructor|].
    apply NoDup_cons_iff in N as [new N]. constructor; auto. intros (t & E & I)%in_map_iff.
    apply new, in_map_iff. exists t. rewrite !integer_part_entries in E. auto using same_key.
  Qed.

  Lemma unlisted_root_sound n x :
    unlisted_root m ds start l = Some n -> good own cs l x -> ~ is_listed own l x -> point n x.
  Proof.
    unfold unlisted_root. intros H [[F D]%expanded_spec G] new. set (base := push _ _) in H.
    unpack H.
    assert (P : point base x).
    { destruct start as [n0 e]. destruct (quantities_of_sound m x n0 e started F) as (P & B & V).
      apply push_sound; auto. apply replace_side_respects; auto.
      pose proof (coprime_factor_positive (objective_terms own)).
      unfold below, objective in *. cbn [form replace_side snd strict at_most limit sign].
      rewrite V.
      unfold limit_at, objective_factor, worst.
      cbn [m expanded fst objective_sense objective_terms objective_constant]. to_reals.
      destruct (objective_sense own); nra. }
    apply (with_demands_sound _ _ _ _ _ H P D), Forall_map, Forall_forall. intros s I.
    apply (differs_sound _ _ own); auto using listed_length; [now apply forallb_forall|].
    intros same. apply new. unfold is_listed. rewrite <- same.
    exact (in_map (fun s => integer_part own (map Q2R s)) _ _ I).
  Qed.

  Definition is_missed (x : positive -> R) : Prop :=
    good own cs l x /\ forall pi, symmetric own cs pi -> ~ is_listed own l (fun j => x (pi j)).

  Lemma up_to_symmetry_suits allowed : up_to_symmetry m ds start = Some allowed ->
    suits allowed is_missed.
  Proof.
    unfold up_to_symmetry. intros H. unpack H. rewrite <- H. clear H. split; [|easy].
    cbn [symmetry_from]. intros cycles pi H. unpack H. subst p.
    apply andb_prop in E2 as [K%keeps_kinds_sound O%same_vector_eq].
    assert (S : symmetric own cs pi).
    { split; [exact K|]. intros x [F D]%expanded_spec.
      assert (P : point n (fun j => x (pi j))).
      { apply (symmetry_sound _ _ _ E1), (with_demands_sound _ _ _ _ _ E); auto.
        now apply root_sound. }
      pose proof (has_all_sides_sound _ _ _ E0 P) as F'. split.
      - apply expanded_spec. split; [exact F'|]. apply (with_demands_clauses _ _ _ _ _ E), P.
      - destruct start as [n0 e]. simpl in O.
        destruct (quantities_of_sound m _ n0 e started F) as (_ & _ & V).
        destruct (quantities_of_sound m _ n0 e started F') as (_ & _ & V').
        rewrite <- O, dot_normalise in V. unfold dot, permuted in V, V'. rewrite sum_map in V.
        cbn [fst snd] in V. rewrite V' in V. unfold objective_factor in V. to_reals.
        pose proof (coprime_factor_positive (objective_terms m)). unfold objective.
        change (objective_terms own) with (objective_terms m). destruct (objective_sense m); nra. }
    intros x [[F G] new]. destruct (proj2 S x F) as [F' same]. split.
    - split; [exact F' | now rewrite same].
    - intros other T. exact (new _ (symmetric_compose _ _ _ _ S T)).
  Qed.
End Soundness.
