(** * Squared distances from the centre, in doubles. Gappa finds the rounding bounds, and Coq checks them. *)

From Coq Require Import Reals Lra.
From Gappa Require Import Gappa_tactic.
From Gatherbot Require Import Range Rounding.
Open Scope R_scope.

(** A tower at [(x, y)], and a centre at [(cx / 2, cy / 2)]. *)
Lemma dist2_rounding x y cx cy :
  Rabs cx <= 65536 -> Rabs cy <= 65536 -> Rabs (x - cx / 2) <= 32768 -> Rabs (y - cy / 2) <= 32768 ->
  let dx := double (x - double (double cx / 2)) in
  let dy := double (y - double (double cy / 2)) in
  Rabs (double (double (dx * dx) + double (dy * dy)) - ((x - cx / 2) * (x - cx / 2) + (y - cy / 2) * (y - cy / 2)))
  <= 1 / 524288.
Proof. cbv zeta. unfold double. intros Hcx Hcy Hx Hy. gappa. Qed.

(** The two limits are the squared radius less 1, and that plus 2. *)
Lemma limits_rounding r : -1 <= r <= 4294967296 ->
  -1 / 4 <= double (r - 1) - (r - 1) <= 1 / 4 /\ -1 / 4 <= double (double (r - 1) + 2) - (r - 1 + 2) <= 1 / 4.
Proof. unfold double. intros Hr. gappa. Qed.

Section Circle.
  Variable f : circle.
  Hypothesis den_nonzero : den f <> 0%Z.

  Lemma den_real : IZR (den f) <> 0.
  Proof. now apply not_0_IZR. Qed.

  Lemma den2_positive : 0 < IZR (sq (den f)).
  Proof. apply IZR_lt. unfold sq. nia. Qed.

  Let cx := IZR (nx f) / (IZR (den f) / 2).
  Let cy := IZR (ny f) / (IZR (den f) / 2).

  Lemma true_dist2_expanded p : true_dist2 f p =
    (IZR (px p) - cx / 2) * (IZR (px p) - cx / 2) + (IZR (py p) - cy / 2) * (IZR (py p) - cy / 2).
  Proof.
    unfold true_dist2, from_centre2, sq, cx, cy. rewrite plus_IZR, !mult_IZR, !minus_IZR, !mult_IZR.
    field. apply den_real.
  Qed.

  Lemma true_dist2_range p : near_centre f p -> 0 <= true_dist2 f p <= 32767 * 32767.
  Proof.
    intros Hnear%IZR_le. pose proof den2_positive as Hden. rewrite mult_IZR in Hnear. unfold true_dist2. split.
    - apply Rle_mult_inv_pos; [apply IZR_le, squares_nonneg|assumption].
    - apply (Rmult_le_reg_r _ _ _ Hden). unfold sq at 1 in Hnear. rewrite mult_IZR in Hnear. field_simplify; lra.
  Qed.

  Lemma offsets_range p : near_centre f p ->
    -32768 <= IZR (px p) - cx / 2 <= 32768 /\ -32768 <= IZR (py p) - cy / 2 <= 32768.
  Proof.
    intros Hnear%true_dist2_range. rewrite true_dist2_expanded in Hnear. revert Hnear.
    generalize (IZR (px p) - cx / 2) (IZR (py p) - cy / 2). intros x y Hnear. repeat split; nra.
  Qed.

  Hypothesis origin_near : near_centre f origin.

  Theorem float_dist2_error p : near_centre f p -> Rabs (float_dist2 f p - true_dist2 f p) < 1 / 2 ^ 18.
  Proof.
    intros Hp%offsets_range. pose proof (offsets_range _ origin_near) as Hcentre. cbn [origin fst snd] in Hcentre.
    rewrite true_dist2_expanded. eapply Rle_lt_trans; [apply dist2_rounding; apply Rabs_le|]; fold cx cy; lra.
  Qed.

  Lemma true_dist2_order p q : true_dist2 f p < true_dist2 f q -> (from_centre2 f p < from_centre2 f q)%Z.
  Proof. intros Hless. apply lt_IZR, (Rmult_lt_reg_r _ _ _ (Rinv_0_lt_compat _ den2_positive) Hless). Qed.

  Theorem filter_is_sound on_it p : near_centre f on_it -> near_centre f p ->
    (clearly_inside f on_it p -> (from_centre2 f p < from_centre2 f on_it)%Z) /\
    (clearly_outside f on_it p -> (from_centre2 f on_it < from_centre2 f p)%Z).
  Proof.
    intros Hon Hp. pose proof (true_dist2_range _ Hon). apply float_dist2_error, Rabs_def2 in Hon, Hp.
    destruct (limits_rounding (float_dist2 f on_it)); [lra|].
    unfold clearly_inside, clearly_outside. split; intros Hclear; apply true_dist2_order; lra.
  Qed.
End Circle.

Open Scope Z_scope.

(** Lagrange's identity: their squares add up to the product of the squared lengths. *)
Lemma dot_and_cross_fit a b p : dist2 a p <= sq 32767 -> dist2 b p <= sq 32767 ->
  Z.abs ((px a - px p) * (px b - px p) + (py a - py p) * (py b - py p)) < 2 ^ 30 /\
  Z.abs ((px a - px p) * (py b - py p) - (py a - py p) * (px b - px p)) < 2 ^ 30.
Proof.
  intros Ha Hb. set (dot := _ + _). set (cross := _ * _ - _).
  destruct (coordinates_bound dot cross (sq 32767)) as [Hdot Hcross]; [easy| |unfold sq in *; lia].
  replace (sq dot + sq cross) with (dist2 a p * dist2 b p) by (unfold dot, cross; identity).
  apply Z.mul_le_mono_nonneg; auto using dist2_nonneg.
Qed.

(** ** The centre itself *)

Lemma numerator_parts dot cross x dx dy :
  Z.abs dot <= 2 ^ 30 -> Z.abs cross <= 2 ^ 30 -> Z.abs x <= 2 ^ 15 -> Z.abs dx <= 2 ^ 15 -> Z.abs dy <= 2 ^ 15 ->
  cross ⊗ (2 ⊗ x ⊕ dx) = cross * (2 * x + dx) /\ dot ⊗ dy = dot * dy /\
  Z.abs (cross * (2 * x + dx)) + Z.abs (dot * dy) <= 2 ^ 47.
Proof.
  intros Hdot Hcross Hx Hdx Hdy. rewrite (rounded_exact (2 * x)), (rounded_exact (2 * x + dx)) by lia.
  assert (Hsum : Z.abs (2 * x + dx) <= 3 * 2 ^ 15) by (clear - Hx Hdx; lia).
  generalize (product_bound _ _ _ _ Hcross Hsum) (product_bound _ _ _ _ Hdot Hdy). clear. intros Hleft Hright.
  rewrite !rounded_exact; lia.
Qed.

Theorem numerators_exact dot cross (p d : point) :
  Z.abs dot <= 2 ^ 30 -> Z.abs cross <= 2 ^ 30 ->
  Z.abs (px p) <= 2 ^ 15 -> Z.abs (py p) <= 2 ^ 15 -> Z.abs (px d) <= 2 ^ 15 -> Z.abs (py d) <= 2 ^ 15 ->
  let x := cross * (2 * px p + px d) - dot * py d in
  let y := cross * (2 * py p + py d) + dot * px d in
  numerators dot cross p d = (x, y) /\ Z.abs x <= 2 ^ 47 /\ Z.abs y <= 2 ^ 47.
Proof.
  intros Hdot Hcross Hpx Hpy Hdx Hdy. unfold numerators. cbv zeta.
  destruct (numerator_parts dot cross (px p) (px d) (py d)) as (-> & -> & Hx); try assumption.
  destruct (numerator_parts dot cross (py p) (py d) (px d)) as (-> & -> & Hy); try assumption.
  clear - Hx Hy. rewrite !rounded_exact by lia. split; [reflexivity|lia].
Qed.
