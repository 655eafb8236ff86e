(** * A whole call: shared/gatherR2.ts *)

From Gatherbot Require Export Search Target.
From Gatherbot Require Import Boards.
Open Scope Z_scope.

Section Whole.
  Context {setting : Setting}.
  Variable view : list point.
  Hypothesis shown : Permutation T (towers view).
  Hypothesis heights : forall p, (height view p <= 255)%nat.

  Let counts := map (fun p => Z.of_nat (height view p)) T.

  Lemma tower_in_lowest_terms p : lowest_terms (go_to p) = [px p; py p; 1].
  Proof. cbn [lowest_terms go_to]. now rewrite Z.gcd_1_r, !Z.div_1_r. Qed.

  Lemma counts_small x : In x counts -> Fits 30 x.
  Proof. intros (p & <- & _)%in_map_iff. specialize (heights p). split; lia. Qed.

  Lemma xs_small x : In x xs -> Fits 30 x.
  Proof. intros (p & <- & [Hx _]%tower_fits)%in_map_iff. fits. Qed.

  Ltac answers Hrule := cbn [shared heap fresh]; run; split;
    [rewrite Hrule, ?tower_in_lowest_terms, ?Z.add_0_r; reflexivity|split; [reflexivity|cbn [shared]; close]].

  Theorem runs_core S h n : Shares [] S ->
    Runs (JavaScript.run turns core xs ys counts cell2) (State [] S h n)
      (fun result s => result = lowest_terms (gatherR2 cell2 view) /\ locals s = [] /\ Shares [] (shared s)).
  Proof.
    intros HS. pose proof sizes as (Hxs & _ & Hfew). assert (Hcounts : size counts = size T) by apply size_map.
    open_entries HS. unfold JavaScript.run. run. enter.
    apply (runs_greatest _ counts); [contents|linear|exact counts_small|]. intros tall Htall Hfirst.
    rewrite Hcounts in Htall.
    destruct (tallest_by_counts view tall shown (conj Htall Hfirst)) as [Hseveral Hsingle].
    fold counts in Hseveral, Hsingle. run. enter.
    apply (runs_tied _ counts); [contents|linear|exact counts_small|linear|]. intros [|] Htied; run.
    2: { assert (Hrule : gatherR2 cell2 view = go_to (P tall)) by
      (unfold gatherR2; now rewrite Hsingle by now rewrite <- Htied).
         answers Hrule. }
    destruct Hseveral as [Hnone Hseveral]; [now apply Htied|]. clear Hsingle Htied Hfirst.

    (* The circle. *)
    apply (runs_greatest _ xs); [contents|linear|exact xs_small|]. intros rightmost Hright _. run.
    apply (runs_least _ xs); [contents|linear|exact xs_small|]. intros leftmost Hleft _. run. rewrite Hxs in *.
    eapply runs_next; [eapply runs_search; [close|close|linear|linear]|]. cbv beta iota.
    intros s (t & a & dot & cross & r & on & Hat & Hr & Hsolved). run.

    (* The target. *)
    eapply runs_next; [exact (runs_triangle _ _ _ _ _ _ _ Hat Hr Hsolved)|]. cbv beta iota.
    clear s Hat Hr. intros s (has_robot & vertex & Hat & Hr & Hrobot & Hvertex). run.
    pose proof (solved_testable _ _ _ _ _ Hsolved) as Htestable.
    eapply runs_next; [exact (runs_centre _ _ _ Htestable _ _ _ _ Hat Hr (solved_size _ _ _ _ _ Hsolved) (means_range _
      _ Hvertex))|].
    cbv beta iota. clear s Hat Hr. intros s (target & others & Hat & Hothers & Hcounted).

    (* The answer. *)
    destruct (solved_cotangent _ _ _ _ _ Hsolved) as (_ & _ & Hcross), Hsolved as [_ Hsec _ Hon].
    destruct (decision view _ on shown Hseveral Hsec Hon vertex target others) as [Htarget Hrule].
    { assumption. } { assumption. }
    { unfold Counted in *. now rewrite <- (filter_ext _ _ (fun x => signed_at_centre (P t) (P a) dot cross x Hcross)). }
    rewrite <- Hrobot in Hrule. destruct (same_sec view _ shown Hsec) as [Hpositive Hsame].
    set (f := signed_circle (P t) (P a) dot cross) in *. set (rule := sec (towers view)) in *.
    assert (Hvalue : den f <> 0 /\ den f * nx rule = den rule * nx f /\ den f * ny rule = den rule * ny f).
    { destruct Hsame as (Hx & Hy & _). revert Hx Hy. unfold chord_circle, f. clearbody rule. clear - Hcross.
      destruct (sign_cases _ Hcross) as [[-> _]|[-> _]]; cbn [signed_circle den nx ny]; lia. }
    destruct Hvalue as (Hnonzero_den & Hsame_x & Hsame_y), Htestable as [_ (_ & Hden & Hnx & Hny) _ _].
    clearbody f rule. clear Hsame Hcounted Hvertex Hrobot Hon Hsec.
    open. run. enter; repeat match goal with H : _ = _ :> bool |- _ => rewrite H in Hrule; clear H end;
      cbn [andb] in Hrule.
    { answers Hrule. }
    all: enter; match goal with H : (_ =? -1) = _ |- _ => rewrite H in Hrule end.
    2, 4: answers Hrule.
    all: apply runs_gcd; [fits|fits|assumption|]; intros g1 Hsmall1 Hg1; run.
    all: destruct (two_gcds (nx f) (ny f) (den f) g1) as [Hnonzero Hsign]; [assumption..|].
    all: apply runs_gcd; [fits|fits|assumption|]; intros g Hsmall Hg; rewrite Hsign in Hg.
    all: destruct (reduced (nx f) (ny f) (den f) g (nx rule) (ny rule) (den rule)) as (Hx & Hy & Hd); [assumption..|].
    all: pose proof (quotient_fits _ _ _ _ Hx Hnx); pose proof (quotient_fits _ _ _ _ Hy Hny);
      pose proof (quotient_fits _ _ _ _ Hd Hden).
    all: run; answers Hrule.
  Qed.
End Whole.
