(** * The definitions mean what they should *)

From Gatherbot Require Export Gathering.
Open Scope nat_scope.

Lemma bivalent_iff_forbidden C : bivalent C <-> forbidden C.
Proof.
  rewrite bivalent_iff_halves. unfold forbidden. split.
  - intros (a & b & Hdiffer & Hhalves). destruct (two_heights C a b Hdiffer) as [Hsum _].
    assert (Hlength : length C = height C a * 2) by lia.
    split; [exists (height C a); lia|]. split; [lia|].
    exists a, b. rewrite Hlength, Nat.div_mul by easy. split; [assumption|lia].
  - intros ([half Hlength] & Htwo & a & b & Hdiffer & Hheights).
    rewrite Hlength, Nat.mul_comm, Nat.div_mul in Hheights by easy. exists a, b. split; [assumption|lia].
Qed.

Lemma locally_fair_iff i d : LocallyFairForOne i d <-> exists u, d u i = true.
Proof.
  split.
  - induction 1 as [d Hnow|d _ _ [u Hu]]; [now exists 0|now exists (S u)].
  - intros [u Hu]. revert d Hu. induction u as [|u IH]; intros d Hu; [now apply ActivatedNow|].
    destruct (d 0 i) eqn:Hnow; [now apply ActivatedNow|now apply ActivatedLater, IH].
Qed.

Lemma fair_iff_Fair n d : fair n d <-> Fair n d.
Proof.
  split.
  - revert d. cofix again. intros d Hfair. constructor.
    + intros i Hi. apply locally_fair_iff. destruct (Hfair i 0 Hi) as (u & _ & Hu). now exists u.
    + apply again. intros i t Hi. destruct (Hfair i (S t) Hi) as ([|u] & Hlater & Hu); [lia|].
      exists u. split; [lia|assumption].
  - intros Hfair i t Hi. revert d Hfair. induction t as [|t IH]; intros d [Hnow Hrest].
    + destruct (proj1 (locally_fair_iff i d) (Hnow i Hi)) as [u Hu]. exists u. split; [lia|assumption].
    + destruct (IH _ Hrest) as (u & Hlater & Hu). exists (S u). split; [lia|assumption].
Qed.

Lemma Gather_iff g e : Gather g e <-> forall u, gathered_at g (e u).
Proof.
  split.
  - intros Hgather u. revert e Hgather. induction u as [|u IH]; intros e [Hnow Hrest]; [assumption|].
    apply (IH _ Hrest).
  - revert e. cofix again. intros e Halways. constructor; [apply Halways|]. apply again. intros u. apply Halways.
Qed.

Lemma gathered_iff_WillGather e : (exists t, gathered_from t e) <-> exists g, WillGather g e.
Proof.
  split.
  - intros (t & g & Hg). exists g. revert e Hg. induction t as [|t IH]; intros e Hg.
    + apply GathersNow, Gather_iff. intros u. apply Hg. lia.
    + apply GathersLater, IH. intros u Hu. apply Hg. lia.
  - intros [g Hwill]. enough (exists t, forall u, t <= u -> gathered_at g (e u)) as [t Ht] by now exists t, g.
    induction Hwill as [e Hnow|e _ [t IH]].
    + exists 0. intros u _. now apply Gather_iff.
    + exists (S t). intros [|u] Hu; [lia|]. apply IH. lia.
Qed.

Lemma fair_within_is_fair k n d : fair_within k n d -> fair n d.
Proof. intros Hfair i t Hi. destruct (Hfair i t Hi) as (u & [Hlater _] & Hu). now exists u. Qed.

Lemma fsync_is_fair n : fair_within 1 n fsync.
Proof. intros i t _. exists t. split; [lia|reflexivity]. Qed.

(** Robot [i] has its turn in this lap of [n] rounds, or else in the next. *)
Lemma round_robin_is_fair n : fair_within n n (round_robin n).
Proof.
  intros i t Hi.
  assert (Hturn : forall lap, round_robin n (i + lap * n) i = true).
  { intros lap. apply Nat.eqb_eq. rewrite Nat.mod_add by lia. now apply Nat.mod_small. }
  pose proof (Nat.div_mod t n). pose proof (Nat.mod_upper_bound t n).
  destruct (le_lt_dec (t mod n) i); [exists (i + t / n * n)|exists (i + S (t / n) * n)]; split; auto; lia.
Qed.

Lemma execution_exists d C : exists e, e 0 = C /\ execution d e.
Proof.
  exists (fix e t := match t with 0 => C | S t => table_round (d t) (e t) end).
  split; [reflexivity|]. intros t. now apply round_is_table_round.
Qed.

Lemma bivalent_two_towers C : bivalent C -> length (towers C) <= 2.
Proof.
  intros (a & b & _ & _ & _ & Hall). apply (NoDup_incl_length (l' := [a; b])); [apply NoDup_nodup|].
  intros p [-> | ->]%in_towers%Hall; listed.
Qed.

Lemma sec_is_least T : T <> [] ->
  (0 < den (sec T) /\ encloses (sec T) T /\
   forall h, 0 < den h -> encloses h T -> radius2 (sec T) * sq (den h) <= radius2 h * sq (den (sec T)))%Z.
Proof.
  intros Hsec%sec_correct. split; [apply Hsec|]. split; [apply Hsec|]. intros h. now apply sec_least_radius.
Qed.
