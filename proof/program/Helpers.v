(** * The core's helper functions: shared/extremes.ts, [gcd] of shared/exact.ts, and [enclose] of shared/sec.ts *)

From Gatherbot Require Export Names.
From Gatherbot Require Signs.
Open Scope Z_scope.

Section Helpers.
  Context {setting : Setting}.
  Implicit Type Q : value -> state -> Prop.

  Section Extremes.
    Variables (v : value) (l : list Z) (L S : scope) (h : nat -> list (option Z)) (n : nat).
    Hypothesis array : Holds v l h.
    Hypothesis few : 1 <= size l <= 64.
    Hypothesis small : forall x, In x l -> Fits 30 x.
    Notation s := (State L S h n).

    Ltac finds sign better :=
      intros HQ; destruct (extreme_finds sign better l) as (best & Hbest & Hin & Hall); [lia|assumption|];
      pose proof (small _ Hin); enter; apply (runs_need _ _ _ _ Hbest); run; apply HQ; now apply (first_best sign best).

    Lemma runs_greatest Q : (forall i, 0 <= i < size l -> FirstBest 1 l i -> Q (int i) s) ->
      Runs (called greatest_function [v]) s Q.
    Proof. finds 1 Z.max. Qed.

    Lemma runs_least Q : (forall i, 0 <= i < size l -> FirstBest (-1) l i -> Q (int i) s) ->
      Runs (called least_function [v]) s Q.
    Proof. finds (-1) Z.min. Qed.

    Lemma runs_tied i Q : 0 <= i < size l ->
      (forall tied, (tied = true <-> Tied l i) -> Q (Boolean tied) s) -> Runs (called tied_function [v; int i]) s Q.
    Proof.
      intros Hi HQ. pose proof (small _ (item_in l i Hi)). enter. apply HQ.
      match goal with H : FirstAt _ _ _ _ |- _ => destruct H as [Hfound Hfirst] end.
      split; [exists place; lia|]. intros (j & Hj & Hsame). specialize (Hfirst j). lia.
    Qed.
  End Extremes.

  Lemma floored_remainder a b : b <> 0 -> Z.rem (Z.rem a b + b) b = a mod b.
  Proof.
    intros Hb. pose proof (Z.rem_bound_abs a b Hb).
    pose proof (Z.quot_rem' a b). pose proof (Z.quot_rem' (Z.rem a b + b) b).
    pose proof (Z.rem_bound_abs (Z.rem a b + b) b Hb).
    pose proof (Z.rem_nonneg (Z.rem a b + b) b Hb). pose proof (Z.rem_nonpos (Z.rem a b + b) b Hb).
    apply (Z.mod_unique _ _ (Z.quot a b - 1 + Z.quot (Z.rem a b + b) b)); lia.
  Qed.

  Lemma runs_gcd a b L S h n Q : Fits 47 a -> Fits 47 b -> b <> 0 ->
    (forall g, Fits 47 g -> g = Z.sgn b * Z.gcd a b -> Q (int g) (State L S h n)) ->
    Runs (called gcd_function [int a; int b]) (State L S h n) Q.
  Proof.
    intros Ha Hb Hnonzero HQ. enter.
    let names := eval compute in (names_in gcd_function) in
    apply (runs_while _ _ enough (fun m s => exists x y remainder,
      s = State (combine names [Some (int x); Some (int y); remainder]) S h n /\ m = Z.abs y /\
      Fits 47 x /\ Fits 47 y /\ Z.gcd x y = Z.gcd a b /\ Z.sgn (if y =? 0 then x else y) = Z.sgn b) (Z.abs b)).
    - destruct Hb. lia.
    - exists a, b, None. rewrite (proj2 (Z.eqb_neq _ _) Hnonzero). auto 6.
    - intros m s (x & y & remainder & -> & -> & Hx & Hy & Hgcd & Hsign). cbn [combine].
      destruct (Z.eqb_spec y 0) as [->|Hy0]; run; try lia.
      + apply HQ; [assumption|]. rewrite <- Hgcd, <- Hsign, Z.gcd_0_r. lia.
      + rewrite floored_remainder by assumption. pose proof (Z.mod_pos_bound x y). pose proof (Z.mod_neg_bound x y).
        split; [reflexivity|]. exists (Z.abs (x mod y)). split; [|lia]. exists y, (x mod y). eexists.
        split; [reflexivity|]. split; [reflexivity|]. split; [assumption|]. split; [unfold Fits in *; lia|].
        split; [now rewrite Z.gcd_comm, Z.gcd_mod, Z.gcd_comm|]. destruct (Z.eqb_spec (x mod y) 0); lia.
  Qed.

  (** [enclose] tells the side of the circle that [x] is on. If that is outside, the circle grows to meet [x]. *)
  Lemma runs_enclose p a dot cross x L S h n Q :
    Shares (chord p a dot cross) S -> In p T -> In a T -> In x T -> Cotangent dot cross ->
    (forall side S, Fits 100 side -> Z.sgn (rounded side) = Z.sgn side ->
       Z.sgn side = Z.sgn (power (chord_circle p a dot cross) x) ->
       Shares (chord p a (if 0 <? side then dot_at p a x else dot) (if 0 <? side then cross_at p a x else cross)) S ->
       Q (int side) (State L S h n)) ->
    Runs (called enclose_function [int (px x); int (py x)]) (State L S h n) Q.
  Proof.
    intros HS Hp Ha Hx Hcotangent HQ.
    destruct (tower_fits p Hp), (tower_fits a Ha), (tower_fits x Hx), (cotangent_fits _ _ Hcotangent) as (? & ? & _).
    destruct (angle_fits p a x Hp Ha Hx) as [Hdot Hcross].
    assert (Hsign : Z.sgn (cross * productsSign cross (dot_at p a x) dot (cross_at p a x)) = Z.sgn (power (chord_circle
      p a dot cross) x)).
    { rewrite power_chord, !Z.sgn_mul, Z.sgn_sgn, Signs.productsSign_correct by (assumption || apply Hcotangent).
      change (Z.sgn 2) with 1. unfold side_of. ring. }
    assert (Fits 30 (dot_at p a x) /\ Fits 30 (cross_at p a x)) as [? ?] by (clear - Hdot Hcross; unfold Fits; lia).
    revert Hsign. unfold productsSign. cbv zeta. unround. intros Hsign. clear Hdot Hcross.
    unfold dot_at, cross_at in *. open_entries HS. enter.
    all: match goal with H : negb (_ =? 0) = _ |- _ => apply (f_equal negb) in H; rewrite negb_involutive in H;
      rewrite H in Hsign end.
    all: apply HQ; [fits|apply rounded_sign|exact Hsign|].
    all: match goal with H : (0 <? rounded ?side) = _ |- _ =>
           replace (0 <? side) with (0 <? rounded side) by
             (generalize (rounded_sign side); generalize side; clear; lia); rewrite H
         end; close.
  Qed.
End Helpers.

(** Goes past a call of [enclose]. Leaves the cotangent's range, then the case of a point outside, then the other. *)
Ltac by_enclose p a dot cross x :=
  apply (runs_enclose p a dot cross x); [close|apply P_in|apply P_in|first [apply P_in|apply has_robot]| |
    let S := fresh "S" in let HS := fresh in
    intros ?side S ? ? ? HS; lazymatch type of HS with context [0 <? ?side] => destruct (Z.ltb_spec 0 side) end;
      open_entries HS].
