(** * Whole numbers in doubles

    Three facts come from Flocq: rounding keeps order, keeps numbers up to 2^53, and misses by at most one part in
    2^53. The rest is arithmetic in [Z]. *)

From Coq Require Import Reals Lra.
From Flocq Require Import Core Relative.
From Gatherbot Require Export Basics Doubles.
Open Scope Z_scope.

Local Instance precision : Prec_gt_0 53 := eq_refl.

Lemma rounded_is_double n : IZR (rounded n) = double (IZR n).
Proof.
  assert (Hwhole : generic_format radix2 (FIX_exp 0) (double (IZR n))).
  { apply generic_round_generic; auto with typeclass_instances.
    apply generic_format_FIX. exists (Float radix2 n 0); [unfold F2R; cbn; lra|reflexivity]. }
  apply FIX_format_generic in Hwhole as [[m e] Hvalue Hexponent]. cbn in Hexponent. subst e.
  unfold rounded. rewrite Hvalue. unfold F2R. cbn. now rewrite Rmult_1_r, Zfloor_IZR.
Qed.

Lemma rounded_mono m n : m <= n -> rounded m <= rounded n.
Proof. intros Hle. apply Zfloor_le, round_le; auto using IZR_le with typeclass_instances. Qed.

Lemma rounded_exact n : Z.abs n < 2 ^ 53 -> rounded n = n.
Proof.
  intros Hsmall. unfold rounded, double. rewrite round_generic; auto using Zfloor_IZR with typeclass_instances.
  apply generic_format_FLT. exists (Float radix2 n 0); [unfold F2R; cbn; lra|assumption|easy].
Qed.

Lemma rounded_error n : 2 ^ 53 * Z.abs (rounded n - n) <= Z.abs n.
Proof.
  destruct (Z.eq_dec n 0) as [->|Hnonzero]; [now rewrite rounded_exact|].
  assert (Hnormal : (bpow radix2 (-1074 + 53 - 1) <= Rabs (IZR n))%R).
  { apply Rle_trans with (bpow radix2 0); [now apply bpow_le|]. rewrite <- abs_IZR. apply IZR_le. lia. }
  apply (relative_error_N_FLT radix2 (-1074) 53 eq_refl (fun x => negb (Z.even x))) in Hnormal.
  change (Rabs (double (IZR n) - IZR n) <= / 2 * / 4503599627370496 * Rabs (IZR n))%R in Hnormal.
  apply le_IZR. rewrite mult_IZR, !abs_IZR, minus_IZR, rounded_is_double. change (2 ^ 53) with 9007199254740992. lra.
Qed.

Lemma rounded_sign n : Z.sgn (rounded n) = Z.sgn n.
Proof. pose proof (rounded_error n). lia. Qed.

(** Rounding cannot carry a number across a small whole number. *)
Lemma rounded_above k n : Z.abs k < 2 ^ 52 -> k < rounded n <-> k < n.
Proof.
  intros Hsmall. pose proof (rounded_mono n k). pose proof (rounded_mono (k + 1) n).
  rewrite (rounded_exact k), (rounded_exact (k + 1)) in * by lia. lia.
Qed.

Lemma product_bound a b A B : Z.abs a <= A -> Z.abs b <= B -> Z.abs (a * b) <= A * B.
Proof. intros Ha Hb. rewrite Z.abs_mul. apply Z.mul_le_mono_nonneg; lia. Qed.

(** An error in one factor is the same share of the product. *)
Lemma rounded_factor n k : 2 ^ 53 * Z.abs (rounded n * k - n * k) <= Z.abs (n * k).
Proof.
  rewrite <- Z.mul_sub_distr_r, !Z.abs_mul, Z.mul_assoc.
  apply Z.mul_le_mono_nonneg_r; [lia|apply rounded_error].
Qed.
