(** The steps of a proof, and the walk over their tree. *)

From Certify Require Export Narrow Learn Shift Reduce Symmetry Residues Sweep Frontier.

Inductive proof_step :=
| Bound (budget : vector)
| Crossed (q : positive)
| Define (terms : vector)
| Split (q : positive) (cut : Z)
| Lemma_ (q : positive) (is_upper : bool) (value : Q)
| NarrowBy (reasons : list reason)
| Learn (budgets : list vector) (derivations : list derivation)
| Shift (shifts : list (vector * positive))
| Reduce (fields : reduce_fields)
| Part (fields : reduce_fields) (name : positive)
| Symmetry (cycles : list (list positive))
| Image (of_step : positive) (word : list positive)
| Residues (budget : vector) (congruences : list (Z * vector)) (staircase : option (list Z))
| Sweep (fields : sweep_fields)
| Frontier (budget relation : vector) (rate : Q) (layers : list positive).

(** The decisions on the way to a node, or [None] if one of them is no side of a variable. *)
Definition decisions := option (list literal).

(** [position] counts every step. The later fields start afresh in a smaller model. *)
Record walk := {
  ahead : list proof_step;
  position : positive;
  number : positive;
  symmetries : table permutation;
  next_symmetry : positive;
  refuted : table (list literal) }.

Inductive fault :=
| InModel | InSolution | InWitness | InRay | InStep (number : positive)
| InList | InListStep (number : positive)
| InPart (name : positive) (inner : fault) | InTie | InDepth.

(** It says why the part of this name does not refute this root, or [None] if it does. *)
Definition referee := positive -> node -> option fault.
Definition no_parts : referee := fun name _ => Some (InPart name InDepth).

(** What a root allows: its symmetries, the nodes to which a [shift] may lead, and parts. *)
Record setting := {
  symmetry_from : list (list positive) -> option permutation;
  may_shift_to : node -> bool;
  fault_of_part : referee }.

Definition ordinary (parts : referee) (root : node) : setting :=
  Build_setting (read_symmetry root) (refines root) parts.

Inductive outcome := Closed (w : walk) | Failed (where_ : fault).

Local Open Scope Z_scope.

Definition decide (n : node) (q : positive) (up : bool) (s : side) (path : decisions) : decisions :=
  do ds <- path; require is_variable n q; Some (Build_literal q up s :: ds).

Definition is_image (n : node) (w : walk) (of_step : positive) (word : list positive) : bool :=
  match get of_step (refuted w), compose (symmetries w) word with
  | Some ds, Some pi => forallb (implies_image n pi) ds
  | _, _ => false
  end.

Definition and_then (first : outcome) (second : walk -> outcome) : outcome :=
  match first with Closed w => second w | failed => failed end.

Definition afresh (steps : list proof_step) (first : positive) : walk :=
  Build_walk steps first 1 empty 1 empty.

Definition resume (outer inner : walk) : outcome :=
  Closed (Build_walk (ahead inner) (position inner) (number outer) (symmetries outer)
                     (next_symmetry outer) (refuted outer)).

Section Step.
  Variables (root : setting) (refute_under : setting -> node -> decisions -> walk -> outcome).
  Notation refute := (refute_under root).

  Fixpoint refute_each (cases : list node) (w : walk) : outcome :=
    match cases
    with [] => Closed w | n :: cases => and_then (refute n None w) (refute_each cases) end.

  Definition refute_case (n : node) (path : decisions) (q : positive) (up : bool) (s : side)
      (w : walk) :=
    refute (assume n q up s) (decide n q up s path) w.

  (** [None] if the step itself is wrong. *)
  Definition take_step (n : node) (path : decisions) (s : proof_step) (w : walk) : option outcome :=
    match s with
    | Bound y => require is_void n || bound n y; Some (Closed w)
    | Crossed q => require is_void n || crossed (lookup n q); Some (Closed w)
    | Define terms => do n <- define n terms; Some (refute n path w)
    | Split q a =>
        require integral (lookup n q);
        Some (and_then (refute_case n path q true (at_most (inject_Z a)) w)
                       (refute_case n path q false (at_most (inject_Z (- a - 1)))))
    | Lemma_ q up v =>
        require is_quantity n q;
        let v := times (sign up) v in
        Some (and_then (refute_case n path q (negb up) (less_than (- v)) w)
                       (fun w => refute (assume n q up (at_most v)) path w))
    | NarrowBy reasons => do n <- narrow n reasons; Some (refute n path w)
    | Learn budgets derivations => do n <- learn n budgets derivations; Some (refute n path w)
    | Shift shifts => do n <- shift_rule n shifts; require may_shift_to root n;
      Some (refute n None w)
    | Reduce fields =>
        do smaller <- reduce n fields;
        Some (and_then (refute_under (ordinary (fault_of_part root) smaller) smaller (Some [])
                                     (afresh (ahead w) (position w)))
                       (resume w))
    | Part fields name =>
        do smaller <- reduce n fields;
        if is_void smaller then Some (Closed w) else
        Some match fault_of_part root name smaller with Some f => Failed f | None => Closed w end
    | Symmetry cycles =>
        do pi <- symmetry_from root cycles;
        Some (refute n path
          (Build_walk (ahead w) (position w) (number w) (set (next_symmetry w) pi (symmetries w))
                      (Pos.succ (next_symmetry w)) (refuted w)))
    | Image of_step word => require is_void n || is_image n w of_step word; Some (Closed w)
    | Residues y cs hint => do tt <- residues_rule n y cs hint; Some (Closed w)
    | Sweep fields => do cases <- sweep n fields; Some (refute_each cases w)
    | Frontier y r rho layers => do tt <- frontier n y r rho layers; Some (Closed w)
    end.
End Step.

Definition remember (closed : positive) (path : decisions) (w : walk) : walk :=
  match path with
  | Some ds =>
      Build_walk (ahead w) (position w) (number w) (symmetries w) (next_symmetry w)
        (set closed ds (refuted w))
  | None => w
  end.

(** Close the node [n] with the steps ahead. [fuel] is any list as long as the tree is deep. *)
Fixpoint refute (fuel : list proof_step) (root : setting) (n : node) (path : decisions) (w : walk)
    : outcome :=
  let (here, numbered) := (position w, number w) in
  match fuel, ahead w with
  | _ :: fuel, s :: steps =>
      let w := Build_walk steps (Pos.succ here) (Pos.succ numbered) (symmetries w)
                          (next_symmetry w) (refuted w) in
      match take_step root (refute fuel) n path s w with
      | Some (Closed w) => Closed (remember numbered path w)
      | Some failed => failed
      | None => Failed (InStep here)
      end
  | _, _ => Failed (InStep here)
  end.

(** The first step that is wrong, missing or spare, or the first part at fault, if there is one. *)
Definition first_fault (allowed : setting) (root : node) (steps : list proof_step) :
  option fault :=
  match refute steps allowed root (Some []) (afresh steps 1) with
  | Closed w => match ahead w with [] => None | _ => Some (InStep (position w)) end
  | Failed f => Some f
  end.

Local Open Scope R_scope.

Definition is_fair (parts : referee) : Prop :=
  forall name n, parts name n = None -> forall x, ~ point n x.

Lemma no_parts_fair : is_fair no_parts.
Proof. easy. Qed.

(** [inside] holds the points that a proof is to exclude: all those of its root, or in a list up to
    symmetry those that are like no listed solution. *)
Definition suits (root : setting) (inside : (positive -> R) -> Prop) : Prop :=
  (forall cycles pi, symmetry_from root cycles = Some pi -> is_symmetry inside pi) /\
  (forall n x, may_shift_to root n = true -> point n x -> inside x) /\
  is_fair (fault_of_part root).

Lemma ordinary_suits parts root : is_fair parts -> suits (ordinary parts root) (point root).
Proof. split; [apply symmetry_sound | split; [apply refines_sound | assumption]]. Qed.

Section Soundness.
  Variable inside : (positive -> R) -> Prop.

  Definition trustworthy (w : walk) : Prop :=
    (forall i pi, get i (symmetries w) = Some pi -> is_symmetry inside pi) /\
    (forall i ds, get i (refuted w) = Some ds -> forall x, inside x -> ~ Forall (meets x) ds).

  (** All sides of the node follow from the root and the decisions. *)
  Definition leads_to (path : decisions) (n : node) : Prop :=
    forall ds x, path = Some ds -> inside x -> Forall (meets x) ds -> point n x.

  Definition excluded (n : node) : Prop := forall x, inside x -> ~ point n x.

  Definition sound (refute : node -> decisions -> walk -> outcome) : Prop := forall n path w w',
    refute n path w = Closed w' -> trustworthy w -> leads_to path n -> trustworthy w' /\ excluded n.

  Lemma afresh_sound refute root steps first w : sound refute ->
    (forall x, inside x -> point root x) ->
    refute root (Some []) (afresh steps first) = Closed w -> forall x, ~ inside x.
  Proof.
    intros S I H x P. destruct (S _ _ _ _ H) as [_ X]; [|intros ? ?; auto | exact (X x P (I x P))].
    split; intros i ?; simpl; now rewrite get_empty.
  Qed.
End Soundness.

Section Step.
  Variables (root : setting) (under : setting -> node -> decisions -> walk -> outcome).
  Variable inside : (positive -> R) -> Prop.
  Hypothesis suited : suits root inside.
  Hypothesis everywhere : forall r i, suits r i -> sound i (under r).
  Let IH := everywhere root inside suited.
  Notation trustworthy := (trustworthy inside).
  Notation leads_to := (leads_to inside).
  Notation excluded := (excluded inside).

  Lemma derived_sound n n' path w w' :
    under root n' path w = Closed w' -> trustworthy w -> leads_to path n ->
    (forall x, inside x -> point n x -> point n' x) -> trustworthy w' /\ excluded n.
  Proof.
    intros H T L D. destruct (IH _ _ _ _ H T) as [T' X]; [intros ds x ? ? ?; eauto|].
    split; auto. intros x R P. apply (X x); auto.
  Qed.

  Lemma case_sound n path q up s w w' :
    refute_case root under n path q up s w = Closed w' -> trustworthy w -> leads_to path n ->
    trustworthy w' /\ forall x, inside x -> point n x -> ~ below s (sign up * value n x q).
  Proof.
    intros H T L. destruct (IH _ _ _ _ H T) as [T' X].
    - unfold decide. intros ds x D R M. unpack D; subst. apply Forall_cons_iff in M as [M ?].
      apply assume_sound; eauto. unfold value. now rewrite E0.
    - split; auto. intros x R P B. now apply (X x), assume_sound.
  Qed.

  Lemma each_sound cases : forall w w', refute_each root under cases w = Closed w' ->
    trustworthy w -> trustworthy w' /\ forall n, In n cases -> excluded n.
  Proof.
    induction cases as [|n cases more]; simpl; intros w w' H T; [now injection H as <-|].
    destruct (under root n None w) eqn:E; [|easy]. apply IH in E as [T' X]; try easy.
    apply more in H as [? ?]; auto. split; auto. intros ? [<-|]; auto.
  Qed.

  Lemma is_image_sound n w i word : is_image n w i word = true -> trustworthy w -> excluded n.
  Proof.
    unfold is_image. intros H [S D] x R P. unpack H.
    apply (D _ _ E _ (compose_sound inside _ S _ _ E0 x R)), Forall_forall.
    intros d I. apply (implies_image_sound n); auto. exact (proj1 (forallb_forall _ _) H d I).
  Qed.

  Lemma take_step_sound n path s w w' : take_step root under n path s w = Some (Closed w') ->
    trustworthy w -> leads_to path n -> trustworthy w' /\ excluded n.
  Proof.
    intros H T L. destruct s; unfold take_step in H; unpack H; subst.
    - split; auto. intros x _ P. rewrite (not_void P) in E. exact (bound_sound n x P _ E).
    - split; auto. intros x _ P. rewrite (not_void P) in E.
      exact (crossed_sound _ _ E (point_within n x q P)).
    - eapply derived_sound; eauto using define_sound.
    - destruct (refute_case _ _ _ _ _ true _ w) eqn:A; [|easy].
      apply case_sound in A as [T1 A]; auto. apply case_sound in H as [T2 B]; auto. split; auto.
      intros x R P. specialize (A x R P). specialize (B x R P).
      destruct (proj1 (point_within n x q P) E) as [z V]. unfold below in A, B. simpl in A, B.
      rewrite V, Q2R_integer in A, B.
      destruct (Z.le_gt_cases z cut) as [K%IZR_le | K%Zlt_le_succ%IZR_le]; [lra|].
      rewrite succ_IZR in K. to_reals. lra.
    - destruct (refute_case _ _ _ _ _ _ _ w) eqn:A; [|easy]. apply case_sound in A as [T1 A]; auto.
      eapply derived_sound; [exact H|..]; auto. intros x R P. apply assume_sound; auto.
      specialize (A x R P). unfold below in *. simpl in *. to_reals.
      destruct is_upper; simpl in *; lra.
    - eapply derived_sound; eauto using narrow_sound.
    - eapply derived_sound; eauto using learn_sound.
    - destruct (IH _ _ _ _ H T) as [T' X]; [easy|]. split; auto.
      intros x _ [y P]%(shift_sound _ _ _ _ E). exact (X y (proj1 (proj2 suited) _ _ E0 P) P).
    - destruct (under _ _ _ _) eqn:A; [|easy]. injection H as <-. split; [exact T|].
      intros x _ [y P]%(reduce_sound _ _ _ _ E).
      pose proof (ordinary_suits _ n0 (proj2 (proj2 suited))) as S.
      exact (afresh_sound _ _ _ _ _ _ (everywhere _ _ S) (fun _ p => p) A y P).
    - split; auto. intros x _ [y P]%(reduce_sound _ _ _ _ E). now rewrite (not_void P) in E0.
    - destruct (fault_of_part _ _ _) eqn:F; [easy|]. injection H as <-. split; auto.
      intros x _ [y P]%(reduce_sound _ _ _ _ E). exact (proj2 (proj2 suited) _ _ F y P).
    - apply (IH _ _ _ _ H); auto. destruct T as [S D]. split; auto. intros i pi. simpl.
      rewrite get_set.
      destruct (_ =? _)%positive; eauto. intros [= <-]. exact (proj1 suited _ _ E).
    - split; auto. intros x R P. rewrite (not_void P) in E.
      exact (is_image_sound _ _ _ _ E T x R P).
    - split; auto. intros x _. eapply residues_sound; eauto.
    - apply each_sound in H as [T' X]; auto. split; auto. intros x R P.
      apply (sweep_sound _ x), Exists_exists in E as (n' & I & P'); auto. exact (X n' I x R P').
    - split; auto. intros x _. eapply frontier_sound; eauto.
  Qed.
End Step.

Lemma refute_sound fuel : forall root inside, suits root inside -> sound inside (refute fuel root).
Proof.
  induction fuel as [|? fuel IH]; intros root inside I n path w w' H T L; [easy|].
  cbn [refute] in H.
  destruct (ahead w); [easy|]. destruct (take_step _ _ _ _ _ _) as [[w1|]|] eqn:E; try easy.
  injection H as <-. apply (take_step_sound _ _ inside) in E as [[S D] X]; auto. split; auto.
  destruct path as [ds|]; split; auto. intros i ds'. simpl. rewrite get_set.
  destruct (_ =? _)%positive; eauto. intros [= <-] x R M. apply (X x); eauto.
Qed.

Theorem first_fault_sound allowed root steps inside : first_fault allowed root steps = None ->
  suits allowed inside -> (forall x, inside x -> point root x) -> forall x, ~ inside x.
Proof.
  unfold first_fault. intros H S I. destruct (refute _ _ _ _ _) eqn:E; [|easy].
  exact (afresh_sound _ _ _ _ _ _ (refute_sound _ _ _ S) I E).
Qed.
