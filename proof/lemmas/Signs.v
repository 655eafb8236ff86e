(** * Exact signs from remainders

    When an estimate in doubles is too close to zero to trust, the true value is small. A small value is known
    from its lowest bits, and those can be had exactly from the factors' remainders. *)

From Gatherbot Require Export Rounding.

Lemma remainder_split a m : 0 < m -> exists q, a rem m = a - m * q /\ Z.abs (a rem m) <= m.
Proof.
  intros Hm. exists (Z.quot a m). pose proof (Z.quot_rem' a m). pose proof (Z.rem_bound_abs a m). lia.
Qed.

(** A shift drops the multiples of [2^(32 - bits)], and keeps the sign of what is small enough. *)
Lemma shift_keeps_sign low value multiple bits : 0 <= bits ->
  low * 2 ^ bits = value * 2 ^ bits + multiple * 2 ^ 32 -> Z.abs (value * 2 ^ bits) < 2 ^ 31 ->
  Z.sgn (shift_left low bits) = Z.sgn value.
Proof.
  intros Hbits Hlow Hsmall. unfold shift_left, int32.
  rewrite Hlow, Z.add_shuffle0, Z.mod_add, Z.mod_small, Z.add_simpl_r by lia.
  rewrite Z.sgn_mul, (Z.sgn_pos (2 ^ bits)) by now apply Z.pow_pos_nonneg. ring.
Qed.

(** ** productsSign *)

Theorem productsSign_correct a b c d :
  Z.abs a < 2 ^ 30 -> Z.abs b < 2 ^ 30 -> Z.abs c < 2 ^ 30 -> Z.abs d < 2 ^ 30 ->
  Z.sgn (productsSign a b c d) = Z.sgn (a * b - c * d).
Proof.
  intros Ha Hb Hc Hd. unfold productsSign. pose proof (rounded_sign (a ⊗ b - c ⊗ d)) as Hsign.
  destruct (Z.eqb_spec (a ⊗ b ⊖ c ⊗ d) 0) as [Htied|Hdiffer].
  2: { pose proof (rounded_mono (a * b) (c * d)). pose proof (rounded_mono (c * d) (a * b)).
       clear Ha Hb Hc Hd. lia. }
  assert (Hclose : Z.abs (a * b - c * d) < 2 ^ 8).
  { assert (Hequal : a ⊗ b = c ⊗ d) by (clear - Hsign Htied; lia).
    assert (Hab : Z.abs (a * b) <= (2 ^ 30 - 1) * (2 ^ 30 - 1)) by (apply product_bound; lia).
    assert (Hcd : Z.abs (c * d) <= (2 ^ 30 - 1) * (2 ^ 30 - 1)) by (apply product_bound; lia).
    clear - Hequal Hab Hcd. pose proof (rounded_error (a * b)). pose proof (rounded_error (c * d)). lia. }
  destruct (remainder_split a 512 eq_refl) as (qa & Ea & Ba), (remainder_split c 512 eq_refl) as (qc & Ec & Bc).
  pose proof (product_bound _ _ _ _ Ba (Z.lt_le_incl _ _ Hb)) as Hleft.
  pose proof (product_bound _ _ _ _ Bc (Z.lt_le_incl _ _ Hd)) as Hright.
  rewrite (rounded_exact (a rem 512 * b)), (rounded_exact (c rem 512 * d)), rounded_exact
    by (clear - Hleft Hright; lia).
  apply (shift_keeps_sign _ _ (qc * d - qa * b)); [easy|rewrite Ea, Ec; ring|clear - Hclose; lia].
Qed.

(** ** exactSign *)

Lemma remainders_product a b : let m := 2 ^ 25 in
  exists q, (a rem m) ⊗ (b rem m) = a * b + m * q /\ - 2 ^ 50 <= (a rem m) ⊗ (b rem m) <= 2 ^ 50.
Proof.
  intros m. destruct (remainder_split a m eq_refl) as (qa & Ea & Ba), (remainder_split b m eq_refl) as (qb & Eb & Bb).
  assert (Hsmall : Z.abs (a rem m * (b rem m)) <= 2 ^ 50) by apply (product_bound _ _ _ _ Ba Bb).
  exists (m * qa * qb - a * qb - b * qa). rewrite rounded_exact by (clear - Hsmall; lia).
  split; [rewrite Ea, Eb; ring|clear - Hsmall; lia].
Qed.

(** The estimate is trusted from 7,071,068 on, which is just above the root of 5e13. *)
Lemma trusted_iff estimate : 5 * 10 ^ 13 < estimate ⊗ estimate <-> 7071068 <= Z.abs estimate.
Proof.
  rewrite rounded_above, <- Z.abs_square by easy. generalize (Z.abs_nonneg estimate).
  generalize (Z.abs estimate). intros size. nia.
Qed.

Section ExactSign.
  Variables a b c d e f : Z.
  Let value := a * b + c * d - e * f.
  Let estimate := a ⊗ b ⊕ c ⊗ d ⊖ e ⊗ f.

  Lemma exactSign_trusted : 7071068 <= Z.abs estimate -> exactSign a b c d e f = estimate.
  Proof. intros Hlarge%trusted_iff%Z.ltb_lt. unfold exactSign. fold estimate. now rewrite Hlarge. Qed.

  Lemma exactSign_small :
    Z.abs estimate < 7071068 -> Z.abs value < 2 ^ 24 -> Z.sgn (exactSign a b c d e f) = Z.sgn value.
  Proof.
    intros Hestimate Hvalue. unfold exactSign. fold estimate.
    destruct (Z.ltb_spec (5 * 10 ^ 13) (estimate ⊗ estimate)) as [Hlarge%trusted_iff|_]; [lia|].
    destruct (remainders_product a b) as (q1 & E1 & B1), (remainders_product c d) as (q2 & E2 & B2),
      (remainders_product e f) as (q3 & E3 & B3).
    rewrite (rounded_exact (_ + _)), (rounded_exact (_ - _)) by (clear - B1 B2 B3; lia).
    apply (shift_keeps_sign _ _ (q1 + q2 - q3)); [easy| |clear - Hvalue; lia].
    rewrite E1, E2, E3. unfold value. ring.
  Qed.

  Theorem exactSign_correct : Z.abs (estimate - value) < 7000000 -> Z.sgn (exactSign a b c d e f) = Z.sgn value.
  Proof.
    intros Hmiss. destruct (Z_le_gt_dec 7071068 (Z.abs estimate)).
    - rewrite exactSign_trusted by assumption. lia.
    - apply exactSign_small; lia.
  Qed.
End ExactSign.
