(** * Squares, points and lists *)

From Coq Require Export ZArith Lia List Bool Permutation.
From Gatherbot Require Export Definitions.
Export ListNotations.
Open Scope Z_scope.

(** Most of the geometry is a polynomial identity, then the signs of some squares, then linear arithmetic.
    [sq] stays folded so that [lia] takes a square for an atom, and [nia] gets only small lemmas of its own. *)

Lemma sq_nonneg x : 0 <= sq x.
Proof. apply Z.square_nonneg. Qed.

Lemma sq_positive x : 0 < x -> 0 < sq x.
Proof. intros H. now apply Z.mul_pos_pos. Qed.

Lemma squares_nonneg x y : 0 <= sq x + sq y.
Proof. apply Z.add_nonneg_nonneg; apply sq_nonneg. Qed.

Lemma squares_zero x y : sq x + sq y <= 0 -> x = 0 /\ y = 0.
Proof. unfold sq. nia. Qed.

Lemma sq_lt_bounds x d : 0 < d -> sq x < sq d -> - d < x < d.
Proof. unfold sq. nia. Qed.

(** A positive factor keeps a sign. *)
Lemma factor_neg k x : 0 < k -> k * x < 0 <-> x < 0.
Proof. nia. Qed.
Lemma factor_nonpos k x : 0 < k -> k * x <= 0 <-> x <= 0.
Proof. nia. Qed.
Lemma factor_zero k x : 0 < k -> k * x = 0 <-> x = 0.
Proof. nia. Qed.

Lemma same_point_spec p q : reflect (p = q) (same_point p q).
Proof. unfold same_point. destruct (point_eq_dec p q); now constructor. Qed.

Lemma same_point_true p q : same_point p q = true <-> p = q.
Proof. now destruct (same_point_spec p q). Qed.

Lemma same_point_refl p : same_point p p = true.
Proof. now apply same_point_true. Qed.

Lemma point_eq (p q : point) : px p = px q -> py p = py q -> p = q.
Proof. apply injective_projections. Qed.

Lemma dist2_sym p q : dist2 p q = dist2 q p.
Proof. unfold dist2, sq. ring. Qed.

Lemma dist2_refl p : dist2 p p = 0.
Proof. unfold dist2, sq. ring. Qed.

Lemma dist2_nonneg p q : 0 <= dist2 p q.
Proof. apply squares_nonneg. Qed.

Lemma dist2_zero p q : dist2 p q <= 0 -> p = q.
Proof. intros H. apply squares_zero in H. apply point_eq; lia. Qed.

Lemma dist2_positive p q : p <> q -> 0 < dist2 p q.
Proof. intros Hne. apply Z.nle_gt. intros H. now apply Hne, dist2_zero. Qed.

(** Proves that something is a member of a list that is written out. *)
Ltac listed := cbn [In]; tauto.

Lemma forallb_false {A} (test : A -> bool) l : forallb test l = false -> exists x, In x l /\ test x = false.
Proof.
  induction l as [|x l IH]; [discriminate|]. cbn. intros [Hx|Hl]%andb_false_iff.
  - exists x. auto.
  - destruct (IH Hl) as (y & Hy & Hfails). exists y. auto.
Qed.

Lemma filter_permutation {A} (test : A -> bool) l l' :
  Permutation l l' -> Permutation (filter test l) (filter test l').
Proof.
  induction 1 as [|x l l' _ IH|x y l|l l' l'' _ IH _ IH']; cbn.
  - constructor.
  - destruct (test x); auto.
  - destruct (test x), (test y); auto using perm_swap.
  - now transitivity (filter test l').
Qed.

Lemma filter_map_commute {A B} (f : A -> B) test test' l :
  (forall x, test' (f x) = test x) -> filter test' (map f l) = map f (filter test l).
Proof.
  intros H. induction l as [|x l IH]; [reflexivity|]. cbn. rewrite H, IH. now destruct (test x).
Qed.

Lemma only_some l a : only l = Some a -> forall p, In p l <-> p = a.
Proof. destruct l as [|b [|c l]]; try discriminate. intros [= ->] p. cbn. intuition. Qed.

Lemma only_intro l a : NoDup l -> In a l -> (forall p, In p l -> p = a) -> only l = Some a.
Proof.
  intros Hnodup Ha Hall. destruct l as [|b [|c l]].
  - destruct Ha.
  - cbn. f_equal. apply Hall. listed.
  - apply NoDup_cons_iff in Hnodup as [[] _]. left. rewrite (Hall b), (Hall c) by listed. reflexivity.
Qed.

Lemma only_permutation l l' : Permutation l l' -> only l = only l'.
Proof.
  intros H. pose proof (Permutation_length H) as Hlength.
  destruct l as [|a [|]], l' as [|b [|]]; try easy. now rewrite (Permutation_length_1 H).
Qed.

Lemma only_map f l : only (map f l) = option_map f (only l).
Proof. now destruct l as [|a [|]]. Qed.

Lemma first_three_differ {A} (a b c : A) l : NoDup (a :: b :: c :: l) -> a <> b /\ a <> c /\ b <> c.
Proof. rewrite !NoDup_cons_iff. cbn. intuition congruence. Qed.

(** Leaving one point out of a list without repeats shortens it by one at most. *)
Lemma all_but_one (t : point) l : NoDup l ->
  exists others, NoDup others /\ (length l <= S (length others))%nat /\
                 forall p, In p others -> In p l /\ p <> t.
Proof.
  intros Hnodup. exists (filter (fun p => negb (same_point p t)) l). split; [|split].
  - now apply NoDup_filter.
  - apply (NoDup_incl_length (l' := t :: _) Hnodup). intros p Hp. cbn. rewrite filter_In.
    destruct (same_point_spec p t); auto.
  - intros p. rewrite filter_In. now destruct (same_point_spec p t).
Qed.
