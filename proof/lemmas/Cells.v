(** * Cells near a circle's centre: what rounding changes *)

From Gatherbot Require Export Enclosing.

(** ** The nearest whole number *)

Lemma nearest_bounds n d : 0 < d -> - d < 2 * (d * nearest n d - n) <= d.
Proof.
  intros Hd. unfold nearest.
  pose proof (Z.div_mod (2 * n + d) (2 * d)). pose proof (Z.mod_pos_bound (2 * n + d) (2 * d)). lia.
Qed.

Lemma nearest_within_half n d : 0 < d -> 4 * sq (d * nearest n d - n) <= sq d.
Proof.
  intros Hd. generalize (nearest_bounds n d Hd). generalize (d * nearest n d - n). unfold sq. intros e. nia.
Qed.

Lemma nearest_is_closest n d x : 0 < d -> sq (d * nearest n d - n) <= sq (d * x - n).
Proof.
  intros Hd. destruct (Z.eq_dec x (nearest n d)) as [->|Hother]; [reflexivity|].
  assert (Hstep : d <= d * (x - nearest n d) \/ d * (x - nearest n d) <= - d) by nia.
  assert (Hfar : d <= 2 * (d * x - n) \/ 2 * (d * x - n) <= - d) by (pose proof (nearest_bounds n d); lia).
  enough (sq d <= 4 * sq (d * x - n)) by (pose proof (nearest_within_half n d); lia).
  revert Hfar. generalize (d * x - n). clear - Hd. unfold sq. intros e. nia.
Qed.

Lemma nearest_proportional n d n' d' : 0 < d -> 0 < d' -> d' * n = d * n' -> nearest n d = nearest n' d'.
Proof.
  intros Hd Hd' Hequal. unfold nearest.
  rewrite <- (Z.div_mul_cancel_l _ (2 * d) d'), <- (Z.div_mul_cancel_l _ (2 * d') d) by lia. f_equal; lia.
Qed.

Lemma nearest_shift n d k : 0 < d -> k + nearest (n - d * k) d = nearest n d.
Proof.
  intros Hd. unfold nearest. rewrite <- Z.div_add_l by lia. f_equal. ring.
Qed.

Lemma nearest_whole n : nearest n 1 = n.
Proof. pose proof (nearest_bounds n 1). lia. Qed.

(** ** At the centre *)

Lemma at_centre_true f p : at_centre 1 f p = true <-> 4 * from_centre2 f p <= 3 * sq (den f).
Proof. apply Z.leb_le. Qed.

(** The rounded centre is within 1/2 of the centre, squared, and that is less than 3/4. *)
Lemma centre_cell_at_centre f : 0 < den f -> at_centre 1 f (centre_cell f) = true.
Proof.
  intros Hden. apply at_centre_true. unfold from_centre2. cbn [centre_cell fst snd].
  pose proof (nearest_within_half (nx f) _ Hden). pose proof (nearest_within_half (ny f) _ Hden).
  pose proof (sq_nonneg (den f)). lia.
Qed.

Lemma centre_cell_deepest f p : 0 < den f -> power f (centre_cell f) <= power f p.
Proof. intros Hden. apply from_centre2_mono, Z.add_le_mono; auto; now apply nearest_is_closest. Qed.

Lemma deeper_at_centre f p q :
  0 < den f -> power f p <= power f q -> at_centre 1 f q = true -> at_centre 1 f p = true.
Proof. intros Hden. rewrite from_centre2_mono, !at_centre_true by assumption. lia. Qed.

Lemma same_circle_at_centre cell2 f h p :
  0 < den f -> 0 < den h -> same_circle f h -> at_centre cell2 f p = at_centre cell2 h p.
Proof.
  intros Hf%sq_positive Hh%sq_positive (Hx & Hy & _).
  assert (Hscaled : sq (den h) * from_centre2 f p = sq (den f) * from_centre2 h p).
  { transitivity (sq (den f * den h * px p - den h * nx f) + sq (den f * den h * py p - den h * ny f)).
    - identity.
    - rewrite Hx, Hy. identity. }
  apply eq_true_iff_eq. unfold at_centre. rewrite !Z.leb_le.
  rewrite (Z.mul_le_mono_pos_l (4 * from_centre2 f p) _ _ Hh), (Z.mul_le_mono_pos_l (4 * from_centre2 h p) _ _ Hf).
  lia.
Qed.

Lemma same_circle_centre_cell f h : 0 < den f -> 0 < den h -> same_circle f h -> centre_cell f = centre_cell h.
Proof. intros Hf Hh (Hx & Hy & _). unfold centre_cell. f_equal; now apply nearest_proportional. Qed.

(** ** Tiny circles

    A circle can be so small that its rim counts as at the centre. Then no cell is strictly inside it. *)

(** The direction from the whole number [x] towards [n/d]. *)
Definition towards n d x := if d * x <=? n then 1 else -1.

Lemma towards_unit n d x : towards n d x = 1 \/ towards n d x = -1.
Proof. unfold towards. destruct (_ <=? _); auto. Qed.

Lemma neighbours n d x x' : 0 < d -> - d < d * x - n < d -> - d < d * x' - n < d ->
  x' = x \/ x' = x + towards n d x.
Proof.
  intros Hd Hx Hx'. unfold towards. destruct (Z.leb_spec (d * x) n).
  - assert (d * (x - 1) < d * x' < d * (x + 2)) as Hrange by lia. rewrite <- !Z.mul_lt_mono_pos_l in Hrange; lia.
  - assert (d * (x - 2) < d * x' < d * (x + 1)) as Hrange by lia. rewrite <- !Z.mul_lt_mono_pos_l in Hrange; lia.
Qed.

Lemma at_centre_axes f p : 0 < den f -> at_centre 1 f p = true ->
  - den f < den f * px p - nx f < den f /\ - den f < den f * py p - ny f < den f.
Proof.
  intros Hden Hp%at_centre_true. unfold from_centre2 in Hp. pose proof (sq_positive _ Hden).
  pose proof (sq_nonneg (den f * px p - nx f)). pose proof (sq_nonneg (den f * py p - ny f)).
  split; apply sq_lt_bounds; lia.
Qed.

(** Take a unit square with a corner [p], which stretches in the directions [sx] and [sy]. *)
Section UnitSquare.
  Variables (p : point) (sx sy : Z).
  Hypothesis sx_unit : sx = 1 \/ sx = -1.
  Hypothesis sy_unit : sy = 1 \/ sy = -1.

  Definition is_corner (r : point) := (px r = px p \/ px r = px p + sx) /\ (py r = py p \/ py r = py p + sy).
  Definition square_circle := diameter_circle p (px p + sx, py p + sy).
  (** The half-plane beyond the diagonal that avoids [p]. *)
  Definition far_half := Circle 0 sx sy (2 * (sx * px p + sy * py p + 1)).

  Lemma square_circle_holds r : is_corner r -> power square_circle r = 0.
  Proof. unfold square_circle. intros [[Hx|Hx] [Hy|Hy]]; expand; rewrite Hx, Hy; ring. Qed.

  Lemma far_half_holds r : is_corner r -> r <> p -> power far_half r <= 0.
  Proof.
    intros [Hx Hy] Hother. assert (~ (px r = px p /\ py r = py p)) by (intros []; auto using point_eq).
    unfold far_half. expand. destruct sx_unit as [-> | ->], sy_unit as [-> | ->]; lia.
  Qed.

  (** A circle that beats both of these does not have [p] strictly inside. *)
  Lemma square_rivals f : 0 <= excess f square_circle + excess f far_half + 2 * (den f * power f p).
  Proof.
    replace (_ + _) with (sq (2 * (nx f - den f * px p) - den f * sx) + sq (2 * (ny f - den f * py p) - den f * sy)).
    - apply squares_nonneg.
    - unfold square_circle, far_half. destruct sx_unit as [-> | ->], sy_unit as [-> | ->]; identity.
  Qed.
End UnitSquare.

Theorem tiny_circle_is_empty T f q p : IsSec T f -> power f q = 0 -> at_centre 1 f q = true -> 0 <= power f p.
Proof.
  intros Hsec Hq Htiny. apply Z.nlt_ge. intros Hinside. pose proof (sec_den _ _ Hsec) as Hden.
  (* The whole disc counts as at the centre. So the rim is among the other corners of a unit square at [p]. *)
  pose (sx := towards (nx f) (den f) (px p)). pose (sy := towards (ny f) (den f) (py p)).
  assert (Hdisc : forall r, power f r <= 0 -> at_centre 1 f r = true).
  { intros r Hr. apply (deeper_at_centre f r q); auto. lia. }
  assert (Hcorner : forall r, power f r = 0 -> is_corner p sx sy r).
  { intros r Hr. split; apply neighbours; auto; apply at_centre_axes, Hdisc; lia. }
  assert (Hsquare : excess f (square_circle p sx sy) <= 0).
  { apply (sec_beats T); [assumption|]. intros r _ Hr. now rewrite square_circle_holds by auto. }
  assert (Hhalf : excess f (far_half p sx sy) <= 0).
  { apply (sec_beats T); [assumption|]. intros r _ Hr.
    apply far_half_holds; try apply towards_unit; auto. intros ->. lia. }
  pose proof (square_rivals p sx sy (towards_unit _ _ _) (towards_unit _ _ _) f).
  apply (factor_neg _ _ Hden) in Hinside. lia.
Qed.
