(** * Gathering, and how long it takes

    An epoch is a stretch of rounds in which every robot is activated. While the phase stays, so does everyone's
    destination. If it stayed for a whole epoch, all would have arrived and nobody would want to move. So each
    epoch ends a phase, and the table of phases has no path of more than seven steps. *)

From Gatherbot Require Export Frames.
Open Scope nat_scope.

Definition epochs_left phase := match phase with Gathered => 0 | _ => weight phase + 1 end.

Lemma next_is_closer from to : In to (next_phases from) -> epochs_left to < epochs_left from.
Proof. destruct from; cbn; intuition (subst; cbn; auto with arith). Qed.

Definition is_epoch n (d : demon) from to := forall i, i < n -> exists u, from <= u < to /\ d u i = true.

Lemma fair_has_epochs n d from : fair n d -> exists to, from <= to /\ is_epoch n d from to.
Proof.
  induction n as [|n IH]; intros Hfair; [now exists from|].
  destruct IH as (to & Hlater & Hepoch); [intros i t Hi; apply Hfair; lia|].
  destruct (Hfair n from) as (last & Hlast & Hactivated); [lia|].
  exists (to + last + 1). split; [lia|]. intros i Hi. destruct (Nat.eq_dec i n) as [->|Hother].
  - exists last. split; [lia|assumption].
  - destruct (Hepoch i) as (u & Hu & Hd); [lia|]. exists u. split; [lia|assumption].
Qed.

Section Execution.
  Variables (d : demon) (e : nat -> configuration).
  Hypothesis runs : execution d e.
  Hypothesis valid_start : ~ bivalent (e 0).

  Let n := length (e 0).
  Let left_at t := epochs_left (phase_of (e t)).
  Let moves t := round_moves _ _ _ (runs t).

  Lemma always_same_robots t : length (e t) = n.
  Proof. induction t as [|t IH]; [reflexivity|]. rewrite <- IH. apply runs. Qed.

  Lemma always_valid t : ~ bivalent (e t).
  Proof. induction t as [|t IH]; [assumption|]. now apply (never_bivalent (e t)). Qed.

  (** The phase of round [from] lasts until [to], and whoever was activated since is at its destination. *)
  Record Lasts from to : Prop := {
    lasts_phase : phase_of (e to) = phase_of (e from);
    lasts_arrived : forall i u, i < n -> from <= u < to -> d u i = true ->
      destination (e to) (position (e to) i) = position (e to) i }.

  Lemma lasts_longer from to :
    Lasts from to -> phase_of (e (S to)) = phase_of (e to) -> same_plan (e to) (e (S to)) -> Lasts from (S to).
  Proof.
    intros [Hphase Harrived] Hsame Hplan. split; [congruence|]. intros i u Hi Hu Hactivated.
    rewrite Hplan, (round_position _ _ _ i (runs to)) by now rewrite always_same_robots.
    destruct (d to i) eqn:Hnow; [apply destination_twice|].
    assert (u <> to) by congruence. apply (Harrived i u); auto. lia.
  Qed.

  Lemma lasts_or_advances from to : from <= to -> Lasts from to \/ left_at to < left_at from.
  Proof.
    unfold left_at. induction 1 as [|to _ IH]; [left; split; [reflexivity|lia]|].
    destruct (round_allowed _ _ (moves to) (always_valid to)) as [[Hsame Hplan]|Hnext%next_is_closer].
    - rewrite Hsame. destruct IH; auto using lasts_longer.
    - right. destruct IH as [[<- _]|]; lia.
  Qed.

  Theorem epoch_ends_phase from to : from <= to -> is_epoch n d from to -> left_at to <= left_at from - 1.
  Proof.
    intros Hlater Hepoch. destruct (lasts_or_advances from to Hlater) as [[_ Harrived]|]; [|lia].
    enough (Hdone : is_gathered (e to) = true) by (unfold left_at, phase_of at 1; rewrite Hdone; apply Nat.le_0_l).
    apply one_must_move; [apply always_valid|]. intros p (i & Hi & <-)%(In_nth _ _ origin).
    rewrite always_same_robots in Hi. destruct (Hepoch i Hi) as (u & Hu & Hactivated). now apply (Harrived i u).
  Qed.

  Lemma no_epoch_left t : left_at t = 0 -> gathered_from t e.
  Proof.
    unfold left_at. intros Hnone.
    assert (phase_of (e t) = Gathered) as [g Hg]%phase_gathered by now destruct (phase_of (e t)).
    exists g. induction 1 as [|u _ IH]; [assumption|]. now rewrite (gathered_stays _ _ (moves u) g).
  Qed.

  Theorem fair_gathers : fair n d -> exists t, gathered_from t e.
  Proof.
    intros Hfair. assert (Hepochs : forall count, exists t, left_at t <= left_at 0 - count).
    { induction count as [|count [t IH]]; [exists 0; lia|].
      destruct (fair_has_epochs n d t Hfair) as (to & Hlater & Hepoch).
      exists to. pose proof (epoch_ends_phase t to Hlater Hepoch). lia. }
    destruct (Hepochs (left_at 0)) as [t Ht]. exists t. apply no_epoch_left. lia.
  Qed.

  Theorem fair_within_gathers k epochs :
    fair_within k n d -> weight (phase_of (e 0)) < epochs -> gathered_from (epochs * k) e.
  Proof.
    intros Hfair Henough. assert (Hepochs : forall count, left_at (count * k) <= left_at 0 - count).
    { induction count as [|count IH]; [cbn; lia|].
      enough (left_at (S count * k) <= left_at (count * k) - 1) by lia.
      apply epoch_ends_phase; [lia|]. replace (S count * k) with (count * k + k) by lia. intros i. apply Hfair. }
    assert (left_at 0 <= weight (phase_of (e 0)) + 1) by (unfold left_at; destruct (phase_of (e 0)); cbn; lia).
    apply no_epoch_left. specialize (Hepochs epochs). lia.
  Qed.
End Execution.

Lemma weight_below_seven phase : weight phase < 7.
Proof. destruct phase; cbn; lia. Qed.
