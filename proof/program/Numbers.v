(** * The interpreter's numbers, as whole numbers and reals

    [real r] is the double nearest to [r], and [int n] the one nearest to [n]. An operator takes such numbers to such
    a number, as long as they are far from overflow. The tactic [fits] bounds a term by its shape. *)

From Coq Require Import Reals Lra.
From Flocq Require Import Core BinarySingleNaN.
From Gatherbot Require Export Rounding JavaScript.
Open Scope Z_scope.

(** ** Sizes *)

Definition Fits k n := 0 <= k /\ Z.abs n <= 2 ^ k.
Definition FitsR k r := 0 <= k /\ (Rabs r <= bpow radix2 k)%R.

Lemma fits_weaken j k n : Fits j n -> (j <=? k) = true -> Fits k n.
Proof. intros [Hj Hn] Hle%Z.leb_le. pose proof (Z.pow_le_mono_r 2 j k). split; lia. Qed.

Lemma fits_constant n : Fits (Z.log2_up (Z.abs n)) n.
Proof.
  split; [apply Z.log2_up_nonneg|]. destruct (Z.eq_dec n 0) as [->|]; [easy|]. apply Z.log2_up_le_pow2; lia.
Qed.

Lemma fits_index n : -256 <= n <= 256 -> Fits 8 n.
Proof. split; lia. Qed.

Lemma fits_add j k a b : Fits j a -> Fits k b -> Fits (Z.max j k + 1) (a + b).
Proof.
  intros [Hj Ha] [Hk Hb]. split; [lia|]. rewrite Z.pow_add_r by lia.
  pose proof (Z.pow_le_mono_r 2 j (Z.max j k)). pose proof (Z.pow_le_mono_r 2 k (Z.max j k)). lia.
Qed.

Lemma fits_sub j k a b : Fits j a -> Fits k b -> Fits (Z.max j k + 1) (a - b).
Proof. intros Ha Hb. apply (fits_add j k a (- b) Ha). unfold Fits. now rewrite Z.abs_opp. Qed.

Lemma fits_mul j k a b : Fits j a -> Fits k b -> Fits (j + k) (a * b).
Proof. intros [Hj Ha] [Hk Hb]. split; [lia|]. rewrite Z.pow_add_r by lia. now apply product_bound. Qed.

Lemma fits_rem k a b : Fits k b -> b <> 0 -> Fits k (Z.rem a b).
Proof. intros [Hk Hb] Hnonzero. pose proof (Z.rem_bound_abs a b Hnonzero). split; lia. Qed.

Lemma fits_int32 n : Fits 31 (int32 n).
Proof. unfold int32. pose proof (Z.mod_pos_bound (n + 2 ^ 31) (2 ^ 32)). split; lia. Qed.

Lemma fits_real k n : Fits k n <-> FitsR k (IZR n).
Proof.
  unfold Fits, FitsR. rewrite <- abs_IZR. split; intros [Hk Hn]; (split; [assumption|]).
  - rewrite <- IZR_Zpower by assumption. now apply IZR_le.
  - rewrite <- IZR_Zpower in Hn by assumption. now apply le_IZR.
Qed.

Lemma fits_IZR k n : Fits k n -> FitsR k (IZR n).
Proof. apply fits_real. Qed.

Lemma fits_double k r : FitsR k r -> FitsR k (double r).
Proof.
  intros [Hk Hr]. split; [assumption|]. apply abs_round_le_generic; auto with typeclass_instances.
  apply generic_format_FLT_bpow; [reflexivity|lia].
Qed.

Lemma fits_rounded k n : Fits k n -> Fits k (rounded n).
Proof. rewrite !fits_real, rounded_is_double. apply fits_double. Qed.

Lemma fitsR_weaken j k r : FitsR j r -> (j <=? k) = true -> FitsR k r.
Proof. intros [Hj Hr] Hle%Z.leb_le. pose proof (bpow_le radix2 j k Hle). split; [lia|lra]. Qed.

Lemma fitsR_add j k a b : FitsR j a -> FitsR k b -> FitsR (Z.max j k + 1) (a + b).
Proof.
  intros [Hj Ha] [Hk Hb]. split; [lia|]. rewrite bpow_plus. change (bpow radix2 1) with 2%R.
  pose proof (bpow_le radix2 _ _ (Z.le_max_l j k)). pose proof (bpow_le radix2 _ _ (Z.le_max_r j k)).
  pose proof (Rabs_triang a b). lra.
Qed.

Lemma fitsR_sub j k a b : FitsR j a -> FitsR k b -> FitsR (Z.max j k + 1) (a - b).
Proof. intros Ha Hb. apply (fitsR_add j k a (- b) Ha). unfold FitsR. now rewrite Rabs_Ropp. Qed.

Lemma fitsR_mul j k a b : FitsR j a -> FitsR k b -> FitsR (j + k) (a * b).
Proof.
  intros [Hj Ha] [Hk Hb]. split; [lia|]. rewrite bpow_plus, Rabs_mult. apply Rmult_le_compat; auto using Rabs_pos.
Qed.

Lemma fitsR_div k a n : FitsR k a -> n <> 0 -> FitsR k (a / IZR n).
Proof.
  intros [Hk Ha] Hn. split; [assumption|]. assert (1 <= Rabs (IZR n))%R by (rewrite <- abs_IZR; apply IZR_le; lia).
  replace a with (a / IZR n * IZR n)%R in Ha by (field; now apply not_0_IZR).
  rewrite Rabs_mult in Ha. pose proof (Rabs_pos (a / IZR n)). nra.
Qed.

(** Linear arithmetic on indices and counts. Hypotheses with products would only slow it. *)
Ltac linear := repeat match goal with H : context [_ * _] |- _ => clear H end; lia.
Ltac nonzero := first [assumption | discriminate | linear].

Ltac is_numeral n :=
  let rec digits p := lazymatch p with xH => idtac | xO ?q => digits q | xI ?q => digits q end in
  lazymatch n with Z0 => idtac | Zpos ?p => digits p | Zneg ?p => digits p end.

(** Bounds on terms that have a better one than their shape gives. *)
Ltac known_size := fail.

(** Proves [Fits ?k n] or [FitsR ?k r], and finds [k]. *)
Ltac size_by_shape :=
  lazymatch goal with
  | |- Fits _ ?n =>
    first [ is_numeral n; exact (fits_constant n) | match goal with H : Fits _ n |- _ => exact H end | known_size |
      lazymatch n with
      | _ + _ => simple eapply fits_add; size_by_shape
      | _ - _ => simple eapply fits_sub; size_by_shape
      | _ * _ => simple eapply fits_mul; size_by_shape
      | Z.rem _ _ => simple eapply fits_rem; [size_by_shape|nonzero]
      | rounded _ => simple eapply fits_rounded; size_by_shape
      | int32 _ => simple apply fits_int32
      | _ => simple apply fits_index; linear
      end ]
  | |- FitsR _ ?r =>
    first [ match goal with H : FitsR _ r |- _ => exact H end |
      lazymatch r with
      | IZR _ => simple eapply fits_IZR; size_by_shape
      | double _ => simple eapply fits_double; size_by_shape
      | (_ + _)%R => simple eapply fitsR_add; size_by_shape
      | (_ - _)%R => simple eapply fitsR_sub; size_by_shape
      | (_ * _)%R => simple eapply fitsR_mul; size_by_shape
      | (_ / _)%R => simple eapply fitsR_div; [size_by_shape|nonzero]
      end ]
  end.

Ltac fits :=
  lazymatch goal with |- Fits _ _ => eapply fits_weaken | |- FitsR _ _ => eapply fitsR_weaken end;
  [size_by_shape|exact eq_refl].

Lemma fits_exact n : Fits 52 n -> rounded n = n.
Proof. intros [_ Hn]. apply rounded_exact. lia. Qed.

(** ** Doubles *)

Definition nearest_real r : number :=
  let exponent := FLT_exp (-1074) 53 in
  binary_normalize 53 1024 _ _ mode_NE (Ztrunc (scaled_mantissa radix2 exponent (double r)))
    (cexp radix2 exponent (double r)) false.
Definition real r := Number (nearest_real r).
Definition int n := real (IZR n).

Definition Is (x : number) r := B2R x = r /\ is_finite x = true.

Lemma double_twice r : double (double r) = double r.
Proof. apply round_generic, generic_format_round; auto with typeclass_instances. Qed.

Lemma no_overflow r : FitsR 1000 r ->
  Rlt_bool (Rabs (Generic_fmt.round radix2 (SpecFloat.fexp 53 1024) (round_mode mode_NE) r)) (bpow radix2 1024) = true.
Proof. intros [_ Hr]%fits_double. apply Rlt_bool_true, (Rle_lt_trans _ _ _ Hr). now apply bpow_lt. Qed.

Lemma normalize_is m e r : F2R (Float radix2 m e) = r -> FitsR 1000 r ->
  Is (binary_normalize 53 1024 _ _ mode_NE m e false) (double r).
Proof.
  intros <- Hr. pose proof (binary_normalize_correct 53 1024 _ _ mode_NE m e false) as H. cbv zeta in H.
  rewrite no_overflow in H by assumption. split; apply H.
Qed.

Lemma nearest_real_is r : FitsR 1000 r -> Is (nearest_real r) (double r).
Proof.
  intros Hr%fits_double. rewrite <- double_twice. apply normalize_is; [|assumption].
  symmetry. apply generic_format_round; auto with typeclass_instances.
Qed.

Lemma nearest_double_is n : Fits 52 n -> Is (nearest_double n) (IZR n).
Proof.
  intros Hn. rewrite <- (fits_exact n Hn) at 2. rewrite rounded_is_double.
  apply normalize_is; [unfold F2R; cbn; lra|fits].
Qed.

Lemma finite_real x r : FitsR 1000 r -> Is x (double r) -> finite x = Some (real r).
Proof.
  intros [Hnearest _]%nearest_real_is [Hx Hfinite]. unfold real. destruct x as [s| | |s m e Hbounded]; try discriminate.
  - unfold nearest_real. rewrite <- Hx. cbn [B2R]. now rewrite scaled_mantissa_0, (Ztrunc_IZR 0).
  - cbn [finite]. do 2 f_equal. apply B2R_inj; [reflexivity| |congruence].
    apply is_finite_strict_B2R. rewrite Hnearest, <- Hx. apply F2R_neq_0. now destruct s.
Qed.

Lemma of_whole_int n : Fits 52 n -> of_whole n = Some (int n).
Proof.
  intros Hn. unfold of_whole. rewrite (proj2 (Z.ltb_lt _ _)) by (destruct Hn; lia).
  apply finite_real; [fits|]. rewrite <- rounded_is_double, fits_exact by assumption. now apply nearest_double_is.
Qed.

(** ** What a value stands for, once it has been rounded *)

Definition Reads v r := exists x, v = Number x /\ Is x r /\ FitsR 499 r.

Lemma reads_real r : FitsR 499 r -> Reads (real r) (double r).
Proof. intros Hr. eexists. split; [reflexivity|]. split; [apply nearest_real_is|]; fits. Qed.

Lemma reads_large n : Fits 499 n -> Reads (int n) (IZR (rounded n)).
Proof. intros Hn. rewrite rounded_is_double. apply reads_real. fits. Qed.

Lemma reads_small n : Fits 52 n -> Reads (int n) (IZR n).
Proof. intros Hn. rewrite <- (fits_exact n Hn) at 2. apply reads_large. fits. Qed.

Lemma whole_of_reads v n : Reads v (IZR n) -> Fits 52 n -> whole v = Some n.
Proof.
  intros (x & -> & [Hx Hfinite] & _) Hn. cbn [whole].
  replace (Btrunc x) with n.
  - destruct (nearest_double_is n Hn) as [Hvalue Hok].
    rewrite Beqb_correct, Req_bool_true, (proj2 (Z.ltb_lt _ _)); try easy; [destruct Hn; lia|congruence].
  - apply eq_IZR. rewrite Btrunc_correct, Hx, round_FIX_IZR, Ztrunc_IZR; reflexivity.
Qed.

Lemma whole_int n : Fits 52 n -> whole (int n) = Some n.
Proof. auto using whole_of_reads, reads_small. Qed.

Lemma Req_bool_IZR m n : Req_bool (IZR m) (IZR n) = (m =? n).
Proof. unfold Req_bool. now rewrite Rcompare_IZR, Z.eqb_compare. Qed.
Lemma Rlt_bool_IZR m n : Rlt_bool (IZR m) (IZR n) = (m <? n).
Proof. unfold Rlt_bool. now rewrite Rcompare_IZR. Qed.
Lemma Rle_bool_IZR m n : Rle_bool (IZR m) (IZR n) = (m <=? n).
Proof. unfold Rle_bool. now rewrite Rcompare_IZR. Qed.

Lemma truth_int v n : Reads v (IZR n) -> truth v = Some (negb (n =? 0)).
Proof. intros (x & -> & [Hx Hfinite] & _). cbn [truth]. now rewrite Beqb_correct, Hx, <- Req_bool_IZR. Qed.

(** ** Operators *)

Definition on_reals op a b :=
  match op with
  | Plus => Some (real (a + b)) | Minus => Some (real (a - b)) | Times => Some (real (a * b))
  | Less => Some (Boolean (Rlt_bool a b)) | Greater => Some (Boolean (Rlt_bool b a))
  | AtMost => Some (Boolean (Rle_bool a b)) | AtLeast => Some (Boolean (Rle_bool b a))
  | Equal => Some (Boolean (Req_bool a b)) | Unequal => Some (Boolean (negb (Req_bool a b)))
  | _ => None
  end.

Lemma operate_reals op u v a b result : Reads u a -> Reads v b -> on_reals op a b = Some result ->
  operate op u v = Some result.
Proof.
  intros (x & -> & [<- Hx] & Ha) (y & -> & [<- Hy] & Hb).
  destruct op; intros [= <-]; cbn [operate]; rewrite ?Bltb_correct, ?Bleb_correct, ?Beqb_correct by assumption;
    try reflexivity; (apply finite_real; [fits|]).
  - pose proof (Bplus_correct 53 1024 _ _ mode_NE x y Hx Hy) as H. rewrite no_overflow in H by fits. split; apply H.
  - pose proof (Bminus_correct 53 1024 _ _ mode_NE x y Hx Hy) as H. rewrite no_overflow in H by fits. split; apply H.
  - pose proof (Bmult_correct 53 1024 _ _ mode_NE x y) as H. rewrite no_overflow, Hx, Hy in H by fits. split; apply H.
Qed.

Definition on_wholes op a b :=
  match op with
  | Plus => Some (int (a + b)) | Minus => Some (int (a - b)) | Times => Some (int (a * b))
  | Less => Some (Boolean (a <? b)) | Greater => Some (Boolean (b <? a))
  | AtMost => Some (Boolean (a <=? b)) | AtLeast => Some (Boolean (b <=? a))
  | Equal => Some (Boolean (a =? b)) | Unequal => Some (Boolean (negb (a =? b)))
  | _ => None
  end.

Lemma operate_wholes op u v a b result :
  Reads u (IZR a) -> Reads v (IZR b) -> on_wholes op a b = Some result -> operate op u v = Some result.
Proof.
  intros Hu Hv Hresult. apply (operate_reals _ _ _ _ _ _ Hu Hv). rewrite <- Hresult.
  destruct op; cbn [on_reals on_wholes]; unfold int;
    now rewrite ?plus_IZR, ?minus_IZR, ?mult_IZR, ?Req_bool_IZR, ?Rlt_bool_IZR, ?Rle_bool_IZR.
Qed.

Lemma operate_over u v a n : Reads u a -> Reads v (IZR n) -> n <> 0 -> operate Over u v = Some (real (a / IZR n)).
Proof.
  intros (x & -> & [<- Hx] & Ha) (y & -> & [Hy _] & _) Hn. apply finite_real; [fits|].
  pose proof (Bdiv_correct 53 1024 _ _ mode_NE x y) as H. rewrite Hy, no_overflow, Hx in H by fits.
  split; now apply H, not_0_IZR.
Qed.

(** A hypothesis of this form makes the proof treat a quotient as a whole number. *)
Definition Quotient a b q := b <> 0 /\ a = q * b.

Lemma operate_quotient a b q : Quotient a b q -> Fits 52 a -> Fits 52 b -> operate Over (int a) (int b) = Some (int q).
Proof.
  intros [Hb ->] Hsmall Hdivisor. rewrite (operate_over _ _ _ _ (reads_small _ Hsmall) (reads_small _ Hdivisor) Hb).
  unfold int. do 2 f_equal. rewrite mult_IZR. field. now apply not_0_IZR.
Qed.

Lemma operate_remainder a b : Fits 52 a -> Fits 52 b -> b <> 0 ->
  operate Remainder (int a) (int b) = Some (int (Z.rem a b)).
Proof.
  intros Ha Hb Hnonzero. unfold operate. rewrite !whole_int, (proj2 (Z.eqb_neq _ _)) by assumption.
  apply of_whole_int. fits.
Qed.

Lemma operate_shift a b : Fits 52 a -> 0 <= b < 32 ->
  operate ShiftLeft (int a) (int b) = Some (int (int32 (a * 2 ^ b))).
Proof.
  intros Ha Hb. unfold operate. rewrite !whole_int, (proj2 (Z.leb_le _ _)), (proj2 (Z.ltb_lt _ _)) by (fits || lia).
  apply of_whole_int. fits.
Qed.

Ltac reads :=
  lazymatch goal with
  | |- Reads (int _) _ => first [simple apply reads_small; fits | simple apply reads_large; fits]
  | |- Reads (real _) _ => simple apply reads_real; fits
  end.

(** Proves [operate op u v = Some ?result], and finds the result. *)
Ltac operation :=
  lazymatch goal with
  | |- operate Remainder _ _ = _ => simple apply operate_remainder; [fits|fits|nonzero]
  | |- operate ShiftLeft _ _ = _ => simple apply operate_shift; [fits|easy]
  | H : Quotient ?a ?b _ |- operate Over (int ?a) (int ?b) = _ => apply (operate_quotient _ _ _ H); fits
  | |- operate Over _ _ = _ => simple eapply operate_over; [reads|reads|nonzero]
  | |- operate _ (int _) (int _) = _ => simple eapply operate_wholes; [reads|reads|cbv [on_wholes]; reflexivity]
  | |- operate _ _ _ = _ => simple eapply operate_reals; [reads|reads|cbv [on_reals]; reflexivity]
  end.

Global Opaque int real.
