(** The rule [reduce]: a smaller model, which has a point if the node has one. *)

From Certify Require Export Budgets Clauses Root.

(** A combination is a vector over all quantities. [Single] is one that clauses may name. *)
Inductive combination := Single (q : positive) | Combined (y : vector).

(** A lower and an upper side. *)
Definition range : Type := option Q * option Q.

(** A variable or row comes with the sides that the step states for it, if it states any. So does
    the objective, with a cut-off or none. *)
Record reduce_fields := {
  kept_variables : list (positive * option range);
  kept_rows : list (combination * option range);
  kept_objective : combination;
  kept_clauses : list positive;
  kept_cut_off : option (option Q) }.

(** A combination reads [divisor * short + offset] in the smaller model. *)
Record reading := { short : vector; divisor : Z; offset : Q }.

Local Open Scope Z_scope.

Definition weights (c : combination) : vector :=
  match c with Single q => [(q, 1)] | Combined y => y end.

Definition pinned (e : quantity) : option Q :=
  do u <- upper e; do l <- lower e;
  require Qle_bool (limit u) (- limit l); Some (- limit l)%Q.

Definition inverted (e : quantity) : bool :=
  match upper e, lower e with
  | Some u, Some l => negb (Qle_bool (- limit l) (limit u))
  | _, _ => false
  end.

Definition converted (r : reading) (up : bool) (s : side) : side :=
  let v := over (plus (limit s) (times (- sign up) (offset r))) (divisor r) in
  {| limit := if (Qden v =? 1)%positive then v else lowest_terms v; strict := strict s |}.

Section Smaller.
  (** [places] has the new index of each listed variable. *)
  Variables (n : node) (places : table positive).

  Fixpoint put_in (f : vector) : option (vector * Q) :=
    match f with
    | [] => Some ([], 0%Q)
    | (j, a) :: f =>
        do (rest, c) <- put_in f;
        match get j places with
        | Some i => Some ((i, a) :: rest, c)
        | None =>
            require is_variable n j;
            match pinned (lookup n j) with
            | Some v => Some (rest, plus c (times a v))
            | None => require is_void n; Some (rest, c)
            end
        end
    end.

  Definition whole_form (y : vector) : vector :=
    add_all (map (fun e => scale (snd e) (form_of n (fst e))) (nonzero y)).

  Definition puts_in_inverted (c : combination) : bool :=
    existsb (fun e => negb (has places (fst e)) && inverted (lookup n (fst e)))
            (whole_form (weights c)).

  Definition read_combination (y : vector) : option reading :=
    require forallb (fun e => is_quantity n (fst e)) y;
    do (f, c) <- put_in (whole_form y);
    let f := normalise f in
    let g := Z.max 1 (fold_left (fun g e => if g =? 1 then g else Z.gcd g (snd e)) f 0) in
    let f' := if g =? 1 then f else map (fun e => (fst e, snd e / g)) f in
    require same_vector (scale g f') f; Some (Build_reading f' g c).

  Definition carry_side (y : vector) (r : reading) (up : bool) (e : quantity) : quantity :=
    match weigh n (scale (sign up) (nonzero y)) 0 0 false with
    | Some s => replace_side e up (converted r up s)
    | None => e
    end.

  Definition allows (e : quantity) (up : bool) (bound : option Q) : bool :=
    match bound with Some b => already e up (at_most (times (sign up) b)) | None => true end.

  Definition restate (stated_sides : option range) (e : quantity) : option quantity :=
    match stated_sides with
    | None => Some e
    | Some (low, high) =>
        require is_void n || allows e false low && allows e true high;
        Some (with_sides 1 low high (unbounded (form e) (integral e)))
    end.

  Fixpoint keep_variables (m : node) (vs : list (positive * option range)) : option node :=
    match vs with
    | [] => Some m
    | (j, sides) :: vs =>
        do i <- get j places;
        require is_variable n j && is_variable m i;
        let e := lookup n j in
        do e <- restate sides (Build_quantity [] None (integral e) (upper e) (lower e));
        keep_variables (store m i e (progress m)) vs
    end.

  Fixpoint keep_rows (m : node) (rs : list (combination * option range)) : option node :=
    match rs with
    | [] => Some m
    | (c, sides) :: rs =>
        let y := weights c in
        do r <- read_combination y;
        do e <- restate sides
                  (carry_side y r true (carry_side y r false (new_quantity m (short r))));
        keep_rows (push m e) rs
    end.

  (** [homes] has the new indices of each quantity that is listed by itself. *)
  Definition keep_literal (m : node) (homes : table (list positive)) (l : literal) :=
    do i <- hd_error (get_or [] homes (subject l));
    do r <- read_combination [(subject l, 1)];
    require is_quantity m i && same_vector (short r) (form_of m i);
    Some (Build_literal i (upward l) (converted r (upward l) (stated l))).

  Fixpoint keep_sides (m : node) (homes : table (list positive)) (c : clause) : option clause :=
    match c with
    | [] => Some []
    | l :: c =>
        do c <- keep_sides m homes c;
        match keep_literal m homes l with
        | Some l => Some (l :: c)
        | None => require is_void n || fails (lookup n (subject l)) l; Some c
        end
    end.

  Definition keep_condition (m : node) (homes : table (list positive)) (c : condition) :=
    match c with
    | AnyOf c => option_map AnyOf (keep_sides m homes c)
    | Ordered width members =>
        let place j := get_or j places j in
        require forallb (fun j => has places j && is_variable n j &&
                                  (is_variable m (place j) && is_quantity m (place j))) members;
        Some (Ordered width (map place members))
    end.

  Fixpoint keep_clauses (homes : table (list positive)) (m : node) (ks : list positive) :=
    match ks with
    | [] => Some m
    | k :: ks =>
        do c <- get k (clauses (learnt n));
        do c <- keep_condition m homes c;
        keep_clauses homes (add_clause m c) ks
    end.
End Smaller.

Definition homes_of (s : reduce_fields) : table (list positive) :=
  let listed := map (fun v => Single (fst v)) (kept_variables s) ++ map fst (kept_rows s) in
  grouped (flat_map (fun '(i, c) => match c with Single q => [(q, i)] | Combined _ => [] end)
                    (numbered_from 1 listed)).

Definition objective_of (m : node) : positive := Pos.pred (next_index m).

Definition with_cut_off (m : node) (cut_off : option Q) : node :=
  let e := lookup m (objective_of m) in
  let e := unbounded (form e) (integral e) in
  store m (objective_of m)
    match cut_off with Some v => replace_side e false (less_than (- v)) | None => e end
    (progress m).

Definition restate_cut_off (m : node) (cut_off : option Q) : option node :=
  require is_void m || match cut_off with
                       | Some v => already (lookup m (objective_of m)) false (less_than (- v))
                       | None => true
                       end;
  Some (with_cut_off m cut_off).

(** The node counts as void if a variable that is put in has its lower side above its upper one. *)
Definition as_reduced (n : node) (places : table positive) (s : reduce_fields) : node :=
  if existsb (puts_in_inverted n places) (kept_objective s :: map fst (kept_rows s))
  then voided n else n.

Definition smaller_model (n : node) (s : reduce_fields) : option node :=
  let listed := numbered_from 1 (map fst (kept_variables s)) in
  do places <- tabulate (map (fun e => (snd e, fst e)) listed);
  let n := as_reduced n places s in
  let first := fold_left (fun i _ => Pos.succ i) listed 1%positive in
  do m <- keep_variables n places (bare first (is_void n)) (kept_variables s);
  do m <- keep_rows n places m (kept_rows s ++ [(kept_objective s, None)]);
  match kept_clauses s with [] => Some m | ks => keep_clauses n places (homes_of s) m ks end.

Definition reduce (n : node) (s : reduce_fields) : option node :=
  do m <- smaller_model n s;
  match kept_cut_off s with Some cut_off => restate_cut_off m cut_off | None => Some m end.

Local Open Scope R_scope.

Lemma pinned_sound e v a : within e v -> pinned e = Some a -> v = a.
Proof.
  unfold pinned. intros [_ W] H. unpack H; subst.
  apply (W true), below_weakly in E. apply (W false), below_weakly in E0.
  destruct (Qle_bool_spec (limit s) (- limit s0)); [|easy]. simpl in *. to_reals. lra.
Qed.

Lemma not_inverted e v : within e v -> inverted e = false.
Proof.
  unfold inverted. intros [_ W]. destruct (upper e) as [u|] eqn:U, (lower e) as [l|] eqn:L; auto.
  apply (W true), below_weakly in U. apply (W false), below_weakly in L.
  destruct (Qle_bool_spec (- limit l) (limit u)); [easy|]. exfalso. simpl in *. to_reals. lra.
Qed.

Lemma as_reduced_at_point n x places s : point n x -> as_reduced n places s = n.
Proof.
  intros P. unfold as_reduced. destruct (existsb _ _) eqn:E; [|easy].
  apply existsb_exists in E as (c & _ & (e & _ & [_ I]%andb_prop)%existsb_exists).
  now rewrite (not_inverted _ _ (point_within n x _ P)) in I.
Qed.

Lemma converted_sound r up s v : (0 < divisor r)%Z ->
  below s (sign up * (divisor r * v + offset r)) -> below (converted r up s) (sign up * v).
Proof.
  intros G. unfold below, converted. cbn [limit strict]. set (a := plus _ _).
  pose proof (Q2R_over a _ G) as E. apply IZR_lt in G. unfold a at 2 in E.
  destruct (_ =? _)%positive, (strict s); to_reals; nra.
Qed.

Lemma weigh_below n x k t :
  point n x -> weigh n k 0 0 false = Some t -> below t (dot k (value n x)).
Proof.
  intros P (T & _ & S)%(weigh_spec n x). to_reals. unfold below.
  assert (nonneg : forall e, In e k -> 0 <= spent n x e) by (intros; now apply spent_sign).
  destruct (strict t); [|apply sum_nonneg in nonneg; lra].
  destruct S as [|(e & I & St%(spent_sign n x P))%Exists_exists]; try easy.
  enough (sum (spent n x) [e] <= sum (spent n x) k) by (simpl in *; lra).
  apply sum_part; auto; [now repeat constructor | intros ? [<-|[]]; auto].
Qed.

Section AtAPoint.
  Variables (n : node) (places : table positive) (x z : positive -> R).
  Hypothesis P : point n x.
  Hypothesis placed : forall j i, get j places = Some i -> z i = x j.

  Lemma put_in_sound f : forall f' c, put_in n places f = Some (f', c) -> dot f x = dot f' z + c.
  Proof.
    unfold dot. induction f as [|[j a] f IH]; simpl; intros f' c H.
    { injection H as <- <-. simpl. to_reals. lra. }
    rewrite (not_void P) in H. unpack H; subst; simpl; rewrite (IH _ _ eq_refl).
    - rewrite (placed _ _ E1). lra.
    - apply (pinned_sound _ _ _ (point_within n x j P)) in E3. unfold value in E3.
      rewrite E2 in E3. rewrite E3. to_reals. lra.
  Qed.

  Lemma read_combination_sound y r : read_combination n places y = Some r ->
    (0 < divisor r)%Z /\ dot y (value n x) = divisor r * dot (short r) z + offset r.
  Proof.
    unfold read_combination. intros H. unpack H; subst. cbn [divisor short offset]. split; [lia|].
    apply same_vector_eq in E2. rewrite <- dot_scale, E2, dot_normalise, <- (put_in_sound _ _ _ E0).
    unfold whole_form. rewrite dot_add_all, sum_map, <- dot_nonzero. apply sum_ext. intros.
    now rewrite dot_scale, dot_form_of.
  Qed.

  Lemma carry_side_sound y r up e : read_combination n places y = Some r ->
    respects z e (dot (short r) z) -> respects z (carry_side n y r up e) (dot (short r) z).
  Proof.
    intros [G V]%read_combination_sound R. unfold carry_side.
    destruct (weigh _ _ _ _ _) eqn:W; auto. apply (weigh_below n x) in W; auto.
    rewrite dot_scale, dot_nonzero, V in W. auto using replace_side_respects, converted_sound.
  Qed.

  Lemma carry_side_form y r up e : form (carry_side n y r up e) = form e.
  Proof. unfold carry_side. now destruct (weigh _ _ _ _ _). Qed.

  Lemma restate_sound sides e e' v :
    restate n sides e = Some e' -> respects z e v -> respects z e' v /\ form e' = form e.
  Proof.
    unfold restate. rewrite (not_void P). intros H R. unpack H; subst; [|easy].
    split; [|now rewrite with_sides_form]. apply andb_prop in E1 as [L U].
    assert (one : Q2R 1 = 1) by apply (Q2R_integer 1).
    replace v with (Q2R 1 * v) by nra. apply with_sides_sound; [lra | |].
    - split; intros b ->;
        [apply (already_sound _ _ _ v) in L as B | apply (already_sound _ _ _ v) in U as B];
        try apply R; unfold below in B; simpl in B; to_reals; lra.
    - rewrite one, Rmult_1_l. apply unbounded_respects, R.
  Qed.

  Lemma keep_variables_sound vs :
    forall m m', keep_variables n places m vs = Some m' -> point m z -> point m' z.
  Proof.
    induction vs as [|[j sides] vs IH]; simpl; intros m m' H M; unpack H; [now subst|].
    apply andb_prop in E0 as [V V']. apply (IH _ _ H), store_variable_sound; auto.
    apply (restate_sound _ _ _ _ E1). split; [|easy]. rewrite (placed _ _ E).
    pose proof (point_within n x j P) as W. unfold value in W. rewrite V in W. exact W.
  Qed.

  Lemma keep_rows_sound rs :
    forall m m', keep_rows n places m rs = Some m' -> point m z -> point m' z.
  Proof.
    induction rs as [|[c sides] rs IH]; simpl; intros m m' H M; unpack H; [now subst|].
    apply restate_sound with (v := dot (short r) z) in E0 as [R F].
    - apply (IH _ _ H), push_sound; auto. now rewrite F, !carry_side_form.
    - auto using carry_side_sound, new_quantity_respects.
  Qed.

  Lemma keep_literal_sound m homes l l' :
    keep_literal n places m homes l = Some l' -> is_true n x l -> is_true m z l'.
  Proof.
    unfold keep_literal. intros H [_ B]. unpack H; subst.
    apply andb_prop in E1 as [Q F%same_vector_eq]. apply read_combination_sound in E0 as [G V].
    split; [exact Q|]. apply converted_sound; auto. cbn [subject upward].
    rewrite <- dot_form_of, <- F, <- V. unfold dot; simpl. now rewrite Rplus_0_r, Rmult_1_l.
  Qed.

  Lemma keep_sides_sound m homes c : forall c', keep_sides n places m homes c = Some c' ->
    Exists (is_true n x) c -> Exists (is_true m z) c'.
  Proof.
    induction c as [|l c IH]; simpl; intros c' H T; [now apply Exists_nil in T|].
    rewrite (not_void P) in H. apply Exists_cons in T as [T|T]; unpack H; subst;
      eauto using keep_literal_sound.
    destruct (fails_sound n x l P E1). apply T.
  Qed.

  Lemma keep_condition_sound m homes c c' : keep_condition n places m homes c = Some c' ->
    fulfilled (is_true n x) c -> fulfilled (is_true m z) c'.
  Proof.
    destruct c as [c|width members]; simpl; intros H S.
    - destruct (keep_sides _ _ _ _ _) eqn:E; [|easy]. injection H as <-. eapply keep_sides_sound;
      eauto.
    - unpack H; subst. apply spaced_map. revert S. apply spaced_impl.
      intros j [[K V]%andb_prop [V' Q]%andb_prop]%(proj1 (forallb_forall _ _) E)%andb_prop Z up.
      destruct (Z up) as [_ B]. split; [exact Q|]. unfold value in *. simpl in *. rewrite V in B.
      rewrite V', (placed j); auto. unfold has, get_or in *. now destruct (get j places).
  Qed.

  Lemma keep_clauses_sound homes ks :
    forall m m', keep_clauses n places homes m ks = Some m' -> point m z -> point m' z.
  Proof.
    induction ks as [|k ks IH]; simpl; intros m m' H M; unpack H; [now subst|].
    apply (IH _ _ H), add_clause_sound; auto. apply (point_clauses P) in E.
    eapply keep_condition_sound; eauto.
  Qed.
End AtAPoint.

Lemma numbered_from_nth {A} (default : A) l : forall first i a, In (i, a) (numbered_from first l) ->
  (first <= i)%positive /\ nth (Pos.to_nat i - Pos.to_nat first) l default = a.
Proof.
  induction l as [|b l IH]; [easy|]. intros first i a [[= <- <-]|[L <-]%IH]; (split; [lia|]).
  - now rewrite Nat.sub_diag.
  - now replace (Pos.to_nat i - Pos.to_nat first)%nat
      with (S (Pos.to_nat i - Pos.to_nat (Pos.succ first))) by lia.
Qed.

Lemma smaller_model_sound n x s m : smaller_model n s = Some m -> point n x -> exists z, point m z.
Proof.
  unfold smaller_model. intros H P. cbv zeta in H.
  destruct (tabulate _) as [places|] eqn:T; [|easy].
  rewrite (as_reduced_at_point _ _ _ _ P), (not_void P) in H.
  set (z i := x (nth (Pos.to_nat i - 1) (map fst (kept_variables s)) 1%positive)). exists z.
  assert (placed : forall j i, get j places = Some i -> z i = x j).
  { intros j i ([? ?] & [= -> ->] & I)%(tabulate_spec _ _ T)%in_map_iff.
    now destruct (numbered_from_nth 1%positive _ _ _ _ I) as [_ <-]. }
  destruct (keep_variables _ _ _ _) eqn:V; [|easy]. destruct (keep_rows _ _ _ _) eqn:W; [|easy].
  apply (keep_variables_sound n _ x z) in V; auto using bare_sound.
  apply (keep_rows_sound n _ x z) in W; auto.
  destruct (kept_clauses s); [now injection H as <- | now apply (keep_clauses_sound n _ x z) in H].
Qed.

Lemma restate_cut_off_sound m z cut_off m' :
  restate_cut_off m cut_off = Some m' -> point m z -> point m' z.
Proof.
  unfold restate_cut_off. intros H P. rewrite (not_void P), orb_false_l in H. unpack H; subst.
  pose proof (point_within m z (objective_of m) P) as W.
  apply store_sound with (value m z (objective_of m)); auto; [now destruct cut_off|].
  destruct cut_off; [apply replace_side_respects; [|exact (already_sound _ _ _ _ W E)]|];
    apply unbounded_respects, W.
Qed.

Theorem reduce_sound n x s m : reduce n s = Some m -> point n x -> exists z, point m z.
Proof.
  unfold reduce. intros H P. destruct (smaller_model n s) eqn:S; [|easy].
  destruct (smaller_model_sound _ _ _ _ S P) as [z Z]. exists z.
  destruct (kept_cut_off s); [exact (restate_cut_off_sound _ _ _ _ H Z) | now injection H as <-].
Qed.
