(** * The rule's two thresholds, in doubles *)

From Gatherbot Require Export Frames Signs.
Open Scope Z_scope.

(** ** Equilateral *)

(** Rounding keeps order, so it can only go wrong by making unequal numbers equal. *)
Lemma rounded_leb x y : 0 <= y -> (y < x -> y < 2 ^ 51 * (x - y)) -> (rounded x <=? rounded y) = (x <=? y).
Proof.
  intros Hy Hapart. apply eq_true_iff_eq. rewrite !Z.leb_le. split; [|apply rounded_mono].
  pose proof (rounded_error x). pose proof (rounded_error y). lia.
Qed.

Theorem equilateral_test_correct cell2 lo hi : 0 <= cell2 < 2 ^ 30 -> 0 <= lo <= hi -> hi < 2 ^ 30 ->
  cell2 <= 2 ^ 11 \/ (cell2 | lo) /\ (cell2 | hi) ->
  equilateral_test cell2 lo hi = (768 * cell2 <=? lo) && (sq (hi - lo) <=? 48 * cell2 * lo).
Proof.
  intros Hcell Hlo Hhi Hgrid. unfold equilateral_test.
  rewrite (rounded_exact (hi - lo)), (rounded_exact (768 * cell2)), (rounded_exact (48 * cell2)) by lia.
  f_equal. unfold sq. apply rounded_leb; [nia|]. intros Hgreater.
  assert (Hright : cell2 * lo <= cell2 * 2 ^ 30) by (apply Z.mul_le_mono_nonneg_l; lia).
  destruct Hgrid as [Hfine|[[l ->] [h ->]]]; [lia|].
  (* Both sides are multiples of cell2², so they differ by at least that. *)
  assert (Hstep : cell2 * cell2 <= (h * cell2 - l * cell2) * (h * cell2 - l * cell2) - 48 * cell2 * (l * cell2)).
  { apply Z.divide_pos_le; [lia|]. exists ((h - l) * (h - l) - 48 * l). ring. }
  assert (cell2 <= cell2 * cell2) by (clear; nia). lia.
Qed.

(** ** At the centre *)

Lemma three_divides_squares x y k : sq x + sq y = 3 * k -> exists x' y', x = 3 * x' /\ y = 3 * y'.
Proof.
  assert (Hthirds : forall n, exists q, n = 3 * q \/ n = 3 * q + 1 \/ n = 3 * q + 2).
  { intros n. exists (n / 3). pose proof (Z.div_mod n 3). pose proof (Z.mod_pos_bound n 3). lia. }
  destruct (Hthirds x) as [x' Hx], (Hthirds y) as [y' Hy]. unfold sq. intros Hsum. exists x', y'.
  destruct Hx as [->|[->| ->]], Hy as [->|[->| ->]]; lia.
Qed.

(** So no cell is exactly on the threshold. *)
Lemma thrice_square_not_two_squares h : forall x y, sq x + sq y = 3 * sq h -> h = 0.
Proof.
  induction h as [h IH] using (induction_ltof1 _ Z.abs_nat). intros x y Hsum.
  destruct (three_divides_squares _ _ _ Hsum) as (x' & y' & -> & ->).
  destruct (three_divides_root h (sq x' + sq y')) as [h' ->]; [unfold sq in *; lia|].
  destruct (Z.eq_dec h' 0) as [|Hnonzero]; [lia|].
  enough (h' = 0) by lia. apply IH with x' y'; unfold ltof, sq in *; lia.
Qed.

(** Rounding a number that is not negative, as linear bounds. *)
Lemma rounded_between n : 0 <= n -> (2 ^ 53 - 1) * n <= 2 ^ 53 * rounded n <= (2 ^ 53 + 1) * n.
Proof. pose proof (rounded_error n). lia. Qed.

Lemma twice_rounded_between a b : 0 <= a * b ->
  (2 ^ 53 - 3) * (a * b) <= 2 ^ 53 * (rounded a ⊗ b) <= (2 ^ 53 + 3) * (a * b).
Proof. pose proof (rounded_factor a b). pose proof (rounded_error (rounded a * b)). lia. Qed.

Section Centre.
  (** [(u, v)] is [2 h] times a tower's offset from the centre. It is at the centre if [margin <= 0]. *)
  Variables cell2 u v h : Z.
  Hypothesis cell2_range : 0 <= cell2 < 2 ^ 30.

  Let limit := 3 * cell2 * sq h.
  Let margin := sq u + sq v - limit.
  Let factor := 3 ⊗ cell2 ⊗ h.

  Lemma limit_nonneg : 0 <= limit.
  Proof. apply Z.mul_nonneg_nonneg; [lia|apply sq_nonneg]. Qed.

  Lemma factor_rounded_once : factor = rounded (3 * cell2 * h).
  Proof. unfold factor. now rewrite (rounded_exact (3 * cell2)) by lia. Qed.

  Lemma estimate_error :
    2 ^ 53 * Z.abs (u ⊗ u ⊕ v ⊗ v ⊖ factor ⊗ h - margin) <= 5 * limit + 4 * Z.abs margin.
  Proof.
    pose proof limit_nonneg as Hlimit. pose proof (sq_nonneg u) as Hu. pose proof (sq_nonneg v) as Hv.
    assert (Hfactor : (2 ^ 53 - 1) * limit <= 2 ^ 53 * (factor * h) <= (2 ^ 53 + 1) * limit).
    { pose proof (rounded_factor (3 * cell2 * h) h) as Herror. rewrite <- factor_rounded_once in Herror.
      clearbody factor. unfold limit, sq in *. lia. }
    pose proof (rounded_between _ Hu). pose proof (rounded_between _ Hv). unfold margin, sq in *.
    clearbody limit factor. clear margin.
    pose proof (rounded_between (u ⊗ u + v ⊗ v) ltac:(lia)). pose proof (rounded_between (factor * h) ltac:(lia)).
    pose proof (rounded_error (u ⊗ u ⊕ v ⊗ v - factor ⊗ h)). lia.
  Qed.

  (** Far from the threshold, the estimate decides. *)
  Lemma sign_when_far : 2 ^ 24 <= Z.abs margin -> limit <= 2 ^ 49 * Z.abs margin ->
    Z.sgn (exactSign u u v v factor h) = Z.sgn margin.
  Proof.
    intros Hlarge Hshare. pose proof estimate_error as Herror.
    rewrite exactSign_trusted; clearbody margin limit factor; lia.
  Qed.

  (** With a small limit, the error is one that exactSign allows for. *)
  Lemma sign_when_fine : limit < 2 ^ 73 -> Z.abs (3 * cell2 * h) < 2 ^ 53 ->
    Z.sgn (exactSign u u v v factor h) = Z.sgn margin.
  Proof.
    intros Hlimit Hexact. destruct (Z_le_gt_dec (2 ^ 24) (Z.abs margin)); [apply sign_when_far; lia|].
    assert (Hfactor : factor = 3 * cell2 * h) by now rewrite factor_rounded_once, rounded_exact.
    assert (Hmargin : u * u + v * v - factor * h = margin) by (rewrite Hfactor; unfold margin, limit, sq; ring).
    rewrite exactSign_correct; rewrite Hmargin; [reflexivity|].
    pose proof estimate_error. clearbody margin limit factor. clear Hfactor Hmargin Hexact. lia.
  Qed.

  Lemma centre_sign : Z.abs h <= 2 ^ 30 ->
    cell2 <= 2 ^ 11 \/ Z.abs h = 1 \/ cell2 * cell2 * cell2 <= Z.abs margin ->
    Z.sgn (exactSign u u v v factor h) = Z.sgn margin.
  Proof.
    intros Hh Hcases.
    assert (Hlimit : limit <= 3 * cell2 * 2 ^ 60).
    { apply Z.mul_le_mono_nonneg_l; [lia|]. pose proof (product_bound _ _ _ _ Hh Hh). unfold sq. lia. }
    destruct (Z_le_gt_dec cell2 (2 ^ 11)) as [Hfine|Hcoarse].
    { apply sign_when_fine; [lia|]. pose proof (product_bound (3 * cell2) h (2 ^ 13) _ ltac:(lia) Hh). lia. }
    destruct Hcases as [|[Hdiameter|Hfar]]; [lia| |].
    - assert (h = 1 \/ h = -1) as [Hunit|Hunit] by lia; apply sign_when_fine; unfold limit, sq; rewrite Hunit; lia.
    - assert (2 ^ 22 * cell2 <= cell2 * cell2 * cell2) by (clear - Hcoarse; nia).
      apply sign_when_far; clearbody margin limit; lia.
  Qed.
End Centre.

Lemma offset_exact d x n : Z.abs d <= 2 ^ 31 -> Z.abs x <= 2 ^ 15 -> Z.abs n <= 2 ^ 47 -> d ⊗ x ⊖ n = d * x - n.
Proof.
  intros Hd Hx Hn. pose proof (product_bound _ _ _ _ Hd Hx). rewrite (rounded_exact (d * x)), rounded_exact; lia.
Qed.

(** The quick test has a third to spare, so it turns away no tower that is at the centre. *)
Theorem quick_test_is_safe cell2 f p :
  0 <= cell2 -> core_range f p -> clearly_off_centre cell2 f p -> at_centre cell2 f p = false.
Proof.
  intros Hcell (Hden & Hnx & _ & Hx & _). unfold clearly_off_centre, at_centre, from_centre2.
  rewrite offset_exact, Z.leb_gt by assumption. clear - Hcell.
  set (u := den f * px p - nx f). set (v := den f * py p - ny f). set (d := den f). clearbody u v d. intros Hfar.
  pose proof (Z.mul_nonneg_nonneg _ _ Hcell (sq_nonneg d)). pose proof (sq_nonneg v).
  pose proof (rounded_between _ (sq_nonneg u)). pose proof (twice_rounded_between (cell2 * d) d).
  unfold sq in *. lia.
Qed.

Lemma centre_test_by_margin cell2 f p h : 0 <= cell2 < 2 ^ 30 -> den f = 2 * h -> core_range f p ->
  cell2 <= 2 ^ 11 \/ Z.abs h = 1 \/ cell2 * cell2 * cell2 <= Z.abs (from_centre2 f p - 3 * cell2 * sq h) ->
  centre_test cell2 f p = at_centre cell2 f p.
Proof.
  intros Hcell Heven (Hden & Hnx & Hny & Hx & Hy) Hcases. unfold centre_test, at_centre, from_centre2 in *.
  rewrite !offset_exact by assumption. clear Hnx Hny Hx Hy.
  set (u := den f * px p - nx f) in *. set (v := den f * py p - ny f) in *. clearbody u v. rewrite Heven in *.
  replace (2 * h / 2) with h by now rewrite Z.mul_comm, Z.div_mul.
  pose proof (centre_sign cell2 u v h Hcell ltac:(lia) Hcases) as Hsign.
  apply eq_true_iff_eq. rewrite !Z.leb_le. clear - Hsign. unfold sq in *. lia.
Qed.

(** For the circle through a triangle, as an expression in the triangle alone. *)
Definition triangle_offset2 a b c (p : point) :=
  sq (det a b c * (px p - px a) - det_x a b c) + sq (det a b c * (py p - py a) - det_y a b c).

Lemma triangle_from_centre2 f a b c p : passes_through f [a; b; c] -> det a b c <> 0 ->
  sq (den f) = sq (det a b c) -> from_centre2 f p = triangle_offset2 a b c p.
Proof.
  intros Hthrough Hdet Hden. destruct (cramer f a b c Hthrough) as [Hx Hy].
  apply (Z.mul_reg_l _ _ (sq (det a b c))); [now apply Z.neq_mul_0|]. rewrite <- Hden at 2.
  transitivity (sq (den f * det a b c * (px p - px a) - det a b c * (nx f - den f * px a))
                + sq (den f * det a b c * (py p - py a) - det a b c * (ny f - den f * py a))).
  - unfold from_centre2, sq. ring.
  - rewrite Hx, Hy. unfold triangle_offset2, sq. ring.
Qed.

Section SeenTriangle.
  Variables (g : frame) (self a b c p : point).
  Notation cell2 := (cell2_of g).
  Notation seen := (see g self).

  Lemma seen_det : det (seen a) (seen b) (seen c) = flip g cell2 * det a b c.
  Proof. unfold see, turn, flip, cell2_of. destruct (mirrored g); identity. Qed.

  Lemma seen_triangle_offset2 :
    triangle_offset2 (seen a) (seen b) (seen c) (seen p) = cell2 * cell2 * cell2 * triangle_offset2 a b c p.
  Proof.
    unfold triangle_offset2, det_x, det_y. rewrite seen_det, !seen_dist2.
    generalize (det a b c) (dist2 a b) (dist2 a c). intros k ab ac.
    unfold see, turn, flip, cell2_of. destruct (mirrored g); identity.
  Qed.

  (** The margin is [cell2³] times its value on the table, which is whole and not zero. *)
  Lemma seen_margin f h : 0 < cell2 -> passes_through f [seen a; seen b; seen c] ->
    den f = 2 * h -> h <> 0 -> Z.abs (den f) = Z.abs (det (seen a) (seen b) (seen c)) ->
    cell2 * cell2 * cell2 <= Z.abs (from_centre2 f (seen p) - 3 * cell2 * sq h).
  Proof.
    intros Hframe Hthrough Heven Hnonzero Hden.
    assert (Hsquares : sq (den f) = sq (det (seen a) (seen b) (seen c)))
      by (unfold sq; now rewrite <- Z.abs_square, Hden, Z.abs_square).
    rewrite (triangle_from_centre2 f _ _ _ _ Hthrough), seen_triangle_offset2 by (assumption || lia).
    assert (exists k, det a b c = 2 * k) as [k Hk] by (eexists; reflexivity).
    assert (Hh : sq h = cell2 * cell2 * sq k).
    { rewrite seen_det, Hk, Heven in Hsquares. clear - Hsquares. unfold flip, sq in *. destruct (mirrored g); lia. }
    assert (Htable : triangle_offset2 a b c p <> 3 * sq k).
    { intros ->%thrice_square_not_two_squares. clear - Hh Hnonzero. unfold sq in Hh. nia. }
    replace (_ - _) with (cell2 * cell2 * cell2 * (triangle_offset2 a b c p - 3 * sq k)) by (rewrite Hh; ring).
    assert (Hcube : 0 < cell2 * cell2 * cell2) by auto using Z.mul_pos_pos.
    revert Hcube Htable. generalize (cell2 * cell2 * cell2) (triangle_offset2 a b c p) (sq k). clear. intros. nia.
  Qed.

  Theorem centre_test_of_triangle f : 0 < cell2 < 2 ^ 30 -> passes_through f [seen a; seen b; seen c] ->
    Z.abs (den f) = Z.abs (det (seen a) (seen b) (seen c)) -> den f <> 0 -> core_range f (seen p) ->
    centre_test cell2 f (seen p) = at_centre cell2 f (seen p).
  Proof.
    intros Hcell Hthrough Hden Hnonzero Hrange.
    assert (exists h, den f = 2 * h) as [h Heven].
    { assert (exists k, det (seen a) (seen b) (seen c) = 2 * k) as [k Hk] by (eexists; reflexivity).
      destruct (Z.eq_dec (den f) (2 * k)); [exists k|exists (- k)]; lia. }
    apply (centre_test_by_margin _ _ _ h); auto; [lia|]. right. right. apply seen_margin; auto; lia.
  Qed.
End SeenTriangle.
