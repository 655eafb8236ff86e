(** * The loops of shared/sec.ts, from the inside out *)

From Coq Require Import Reals.
From Gatherbot Require Export Helpers Circling.
Open Scope Z_scope.

Section Search.
  Context {setting : Setting}.
  Notation circle t a := (chord_circle (P t) (P a)).
  Notation searching t b := [(Tower, int t); (Support, Array b); (Towers, int (size T))].

  (** ** The support's farthest tower *)

  Lemma runs_farthest t b support junk s :
    At ((Counter, int (size support)) :: (Farthest, junk) :: searching t b ++ chord (P t) (P t) 0 1)%list s ->
    Stored b support s -> Indices support -> 1 <= size support <= 3 ->
    Runs (in_main farthest_loop) s (Next (fun s => exists z,
      At ((Farthest, int z) :: searching t b ++ chord (P t) (P (item support z)) 0 1)%list s /\ Stored b support s /\
      IsFarthest t support z)).
  Proof.
    intros Hat Hstored Hindices Hsize. pose proof tower_count.
    apply (runs_while _ _ enough (fun m s => exists v a,
      At ((Counter, int m) :: (Farthest, v) :: searching t b ++ chord (P t) (P a) 0 1)%list s /\ Stored b support s /\
      0 <= m <= size support /\
      (m = size support /\ a = t \/ exists z, v = int z /\ 0 <= z < size support /\ a = item support z) /\
      forall j, m <= j < size support -> dist2 (P (item support j)) (P t) <= dist2 (P a) (P t))
      (size support)); [lia| |].
    { exists junk, t. do 2 (split; [assumption|]). split; [lia|]. split; [auto|lia]. }
    clear s Hat Hstored. intros m s (v & a & Hat & Hstored & Hm & Hbest & Hfarthest).
    pose proof (indices_item support (m - 1) Hindices). open. run.
    - (* A tower that is at least as far. *)
      assert (dist2 (P a) (P t) <= dist2 (P (item support (m - 1))) (P t)) by now apply Z.leb_le.
      close; [|linear]. split; [linear|]. split; [right; exists (m - 1); repeat split; linear|].
      intros j Hj. destruct (Z.eq_dec j (m - 1)) as [->|]; [reflexivity|]. specialize (Hfarthest j). linear.
    - assert (Hnearer : dist2 (P (item support (m - 1))) (P t) < dist2 (P a) (P t)) by now apply Z.leb_gt.
      close; [|linear]. split; [linear|]. split.
      + destruct Hbest as [[_ ->]|]; [|auto]. rewrite dist2_refl in Hnearer.
        now apply Z.lt_nge in Hnearer as []; apply dist2_nonneg.
      + intros j Hj. specialize (Hfarthest j). destruct (Z.eq_dec j (m - 1)) as [->|]; linear.
    - destruct Hbest as [|(z & -> & Hz & ->)]; [linear|]. close.
      split; [assumption|]. intros j (i & Hi & <-)%in_item. apply Hfarthest. linear.
  Qed.

  (** ** Growing around the rest of the old support *)

  Lemma runs_growing t a b d others far_dot far_cross s :
    At ((Counter, int (size others)) :: (Others, Array d) :: searching t b ++ chord (P t) (P a) 0 1)%list s ->
    Stored b [t; a] s -> Stored d others s -> b <> d -> Indices others -> size others <= 2 ->
    Witness t a others far_dot far_cross ->
    Runs (in_main growing_loop) s (Next (fun s => exists dot cross third,
      At (searching t b ++ chord (P t) (P a) dot cross)%list s /\ Stored b (t :: a :: third) s /\
      Third t a others dot cross third /\ forall j, In j others -> power (circle t a dot cross) (P j) <= 0)).
  Proof.
    intros Hat Hb Hd Hapart Hindices Hsize [Hfar Hwitness]. pose proof tower_count.
    apply (runs_while _ _ enough (fun m s => exists dot cross third,
      At ((Counter, int m) :: (Others, Array d) :: searching t b ++ chord (P t) (P a) dot cross)%list s /\
      Stored b (t :: a :: third) s /\ Stored d others s /\ 0 <= m <= size others /\
      Third t a others dot cross third /\ on_the_way far_dot far_cross dot cross /\
      forall j, m <= j < size others -> power (circle t a dot cross) (P (item others j)) <= 0)
      (size others)); [linear| |].
    { exists 0, 1, []. do 3 (split; [assumption|]). split; [linear|]. split; [now left|]. split; [easy|lia]. }
    clear s Hat Hb Hd. intros m s (dot & cross & third & Hat & Hb & Hd & Hm & Hthird & Hway & Hinside).
    pose proof (indices_item others (m - 1) Hindices). open. run.
    2: { close. split; [assumption|]. intros j (i & Hi & <-)%in_item. apply Hinside. linear. }
    assert (Hin : In (item others (m - 1)) others) by (apply item_in; linear).
    by_enclose (P t) (P a) dot cross (P (item others (m - 1))); [now apply third_cotangent in Hthird| |].
    - destruct (growth (P t) (P a) far_dot _ Hfar dot cross (P (item others (m - 1)))) as (Hdot & Hnext & Hkeeps); auto;
        [linear|].
      assert (third = [] \/ exists c, third = [c]) as [->|[c ->]] by (destruct Hthird as [[]|(? & ? & _)]; eauto).
      all: run; try linear; split; [reflexivity|]; exists (m - 1); (split; [|linear]); eexists _, _, [_]; close.
      all: split; [linear|]; split; [right; eexists; repeat split; (assumption || apply Hnext)|]; split; [assumption|].
      all: intros j Hj; destruct (Z.eq_dec j (m - 1)) as [->|]; [now rewrite chord_third by listed|].
      all: apply Hkeeps; [apply Hinside|apply Hwitness, item_in]; linear.
    - run; [linear|]. close; [|linear]. split; [linear|]. do 2 (split; [assumption|]).
      intros j Hj. specialize (Hinside j). destruct (Z.eq_dec j (m - 1)) as [->|]; linear.
  Qed.

  (** ** A lap *)

  Section Lap.
    Variables (t a dot cross : Z) (third : list Z) (b r : nat) (x y : Z) (cx cy inside : R).
    Hypothesis circled : Circled t a dot cross third.
    Hypothesis filter : Filter (circle t a dot cross) cx cy inside.
    Hypothesis sizes : FitsR 100 cx /\ FitsR 100 cy /\ FitsR 300 inside.
    Hypothesis apart : b <> r.

    Notation f := (circle t a dot cross).
    Notation lapping tower :=
      ((Nx, int x) :: (Ny, int y) :: (Cx, real cx) :: (Cy, real cy) :: (Inside, real inside) :: (OnCircle, Array r)
       :: searching tower b).

    Lemma start_valid : valid t.
    Proof. apply circled, in_eq. Qed.

    (** The innermost loop passes the towers that are surely inside. The lap's last is on the circle, and stops it. *)
    Lemma runs_inside k tower rim s :
      At (lapping tower ++ chord (P t) (P a) dot cross)%list s -> Stored b (t :: a :: third) s -> Stored r rim s ->
      0 <= k < size T -> After t k tower -> Lap f t k rim ->
      Runs (in_main inside_loop) s (Next (fun s => exists tower,
        At ((OffsetX, real (offset (px (P tower)) cx)) :: (OffsetY, real (offset (py (P tower)) cy))
            :: lapping tower ++ chord (P t) (P a) dot cross)%list s /\
        Stored b (t :: a :: third) s /\ Stored r rim s /\
        exists k', k <= k' < size T /\ After t (k' + 1) tower /\ Lap f t k' rim)).
    Proof.
      intros Hat Hb Hr Hk Hafter Hlap. pose proof tower_count. pose proof start_valid as Ht.
      destruct sizes as (? & ? & ?).
      apply (runs_while _ _ enough (fun m s => exists tower,
        At (lapping tower ++ chord (P t) (P a) dot cross)%list s /\ Stored b (t :: a :: third) s /\ Stored r rim s /\
        exists k', m = size T - k' /\ k <= k' < size T /\ After t k' tower /\ Lap f t k' rim) (size T - k)); [lia| |].
      { exists tower. do 3 (split; [assumption|]). exists k. split; [reflexivity|]. split; [lia|auto]. }
      clear s tower Hat Hb Hr Hafter Hlap. intros m s (tower & Hat & Hb & Hr & k' & -> & Hk' & Hafter & Hlap).
      assert (Hnext : After t (k' + 1) (Z.rem (tower + 1) (size T))) by (apply next_tower; auto; lia).
      pose proof (proj1 Hafter) as Hvalid. pose proof (proj1 Hnext) as Hvalid_next. open. run.
      - assert (Hinside : power f (P (Z.rem (tower + 1) (size T))) < 0) by now apply filter.
        assert (Z.rem (tower + 1) (size T) <> t) by (intros Hlast; now rewrite Hlast, chord_ends in Hinside by listed).
        assert (k' + 1 < size T) by (destruct Hnext; linear).
        split; [reflexivity|]. exists (size T - (k' + 1)). split; [|linear]. eexists. split; [close|].
        do 2 (split; [close|]).
        exists (k' + 1). split; [reflexivity|]. split; [linear|]. split; [assumption|].
        eapply lap_passes; eauto; linear.
      - split; [reflexivity|]. eexists. split; [close|]. do 2 (split; [close|]). exists k'. auto.
    Qed.

    (** After a tower has been looked at, it is outside, or the lap has come [k] towers far. *)
    Definition Looked (far_enough : Z -> Z -> Prop) s := exists tower side dot' cross' rim,
      At ((Side, int side) :: lapping tower ++ chord (P t) (P a) dot' cross')%list s /\
      Stored b (t :: a :: third) s /\ Stored r rim s /\ valid tower /\ Fits 100 side /\
      (0 < side /\ 0 < power f (P tower) \/
       side <= 0 /\ dot' = dot /\ cross' = cross /\ exists k, Lap f t k rim /\ far_enough k tower).

    Lemma runs_lap s :
      At (lapping t ++ chord (P t) (P a) dot cross)%list s -> Stored b (t :: a :: third) s -> Stored r [] s ->
      Runs (in_main lap_loop) s (Next (Looked (fun k _ => k = size T))).
    Proof.
      intros Hat Hb Hr. pose proof tower_count. pose proof start_valid as Ht. destruct sizes as (? & ? & ?).
      pose proof (circled_third _ _ _ _ _ circled) as Hthird.
      apply (runs_do_while _ _ enough
        (fun m s => exists tower rim,
           At (lapping tower ++ chord (P t) (P a) dot cross)%list s /\ Stored b (t :: a :: third) s /\ Stored r rim s /\
           0 < m <= size T /\ After t (size T - m) tower /\ Lap f t (size T - m) rim)
        (fun m => Looked (fun k tower => 0 < k <= size T /\ size T - k < m /\ After t k tower)) (size T)); [lia| | |].
      { exists t, []. do 3 (split; [assumption|]). rewrite Z.sub_diag. split; [lia|].
        split; [split; lia|now apply lap_starts]. }
      all: clear s Hat Hb Hr.
      - intros m s (from & rim & Hat & Hb & Hr & Hm & Hafter & Hlap). run.
        eapply runs_next; [apply (runs_inside (size T - m) from rim); (assumption || lia)|]. cbv beta iota.
        clear s Hat Hb Hr Hafter Hlap. intros s (tower & Hat & Hb & Hr & k & Hk & Hafter & Hlap).
        pose proof (proj1 Hafter) as Hvalid. pose proof (lap_size _ _ _ _ Hlap).
        pose proof (third_size _ _ _ _ _ _ Hthird).
        assert (Hk' : 0 <= k < size T) by lia.
        pose proof (lap_passes f t k rim tower Ht Hk' Hlap Hafter) as Hpasses.
        pose proof (lap_notes f t k rim tower Ht Hk' Hlap Hafter) as Hnotes.
        assert (Hfar : 0 < k + 1 <= size T /\ size T - (k + 1) < m /\ After t (k + 1) tower) by
          (split; [|split]; auto; lia).
        unfold offset in Hat. open. run.
        + (* Surely outside. *)
          unfold Looked. close. split; [linear|]. split; [fits|]. left. split; [easy|now apply filter].
        + (* The exact test. *)
          by_enclose (P t) (P a) dot cross (P tower); [now apply third_cotangent in Hthird| |]; run; try linear;
            unfold Looked; close; (split; [linear|]); (split; [assumption|]).
          * left. linear.
          * right. do 3 (split; [linear|]). exists (k + 1). split; [apply Hpasses; linear|assumption].
          * right. do 3 (split; [linear|]). exists (k + 1). split; [apply Hnotes; linear|assumption].
        + (* A tower of the support. *)
          unfold Looked. close. split; [linear|]. split; [fits|]. right. do 3 (split; [easy|]).
          exists (k + 1). split; [|assumption]. apply Hnotes, (third_through _ _ _ _ _ _ Hthird), in_map.
          apply (first_at_in _ _ place); (assumption || linear).
      - intros m s (tower & side & dot' & cross' & rim & Hat & Hb & Hr & Hvalid & Hside & Hcases).
        pose proof (rounded_sign side). open. run.
        + destruct Hcases as [|(_ & -> & -> & k & Hlap & Hk & Hless & Hafter)]; [linear|].
          exists (size T - k). split; [|linear]. close. replace (size T - (size T - k)) with k by ring.
          split; [destruct Hafter; linear|auto].
        + unfold Looked. close. split; [linear|]. split; [assumption|].
          destruct Hcases as [|(? & ? & ? & k & Hlap & Hk & _ & [_ Hafter])]; [auto|right].
          do 3 (split; [assumption|]). exists k. split; [assumption|linear].
        + unfold Looked. close. split; [linear|]. split; [assumption|]. left.
          destruct Hcases as [|[? _]]; [assumption|linear].
    Qed.
  End Lap.

  (** ** The whole search *)

  Notation numerators t a dot cross :=
    [(Nx, int (nx (signed_circle (P t) (P a) dot cross))); (Ny, int (ny (signed_circle (P t) (P a) dot cross)))].

  Definition AfterSearch s := exists t a dot cross r rim,
    At ((OnCircle, Array r) :: numerators t a dot cross ++ chord (P t) (P a) dot cross)%list s /\ Stored r rim s /\
    Solved t a dot cross rim.

  Theorem runs_search t b first s : At (searching t b) s -> Stored b [first] s -> valid t -> valid first ->
    Runs (in_main search_loop) s (Next AfterSearch).
  Proof.
    intros Hat Hb Ht Hfirst. pose proof tower_count.
    apply (runs_do_while _ _ enough
      (fun m s => exists t b support, At (searching t b) s /\ Stored b support s /\ valid t /\ Searching m t support)
      (fun m s => exists t a dot cross third b r cx cy inside,
         let f := signed_circle (P t) (P a) dot cross in
         Looked t a dot cross third b r (nx f) (ny f) cx cy inside (fun k _ => k = size T) s /\
         Circled t a dot cross third /\ 0 <= 2 ^ 154 - 1 - level (circle t a dot cross) < m) (2 ^ 154)); [easy| | |].
    { exists t, b, [first]. do 3 (split; [assumption|]). split; [now intros i [<-|[]]|]. split; [easy|now left]. }
    all: clear t b first s Hat Hb Ht Hfirst.
    - intros m s (t & b & support & Hat & Hb & Ht & Hsearching). pose proof Hsearching as (Hindices & Hsize & _). open.
      run.
      eapply runs_next; [eapply (runs_farthest t b support); [close; f_equal; lia|close|assumption|lia]|].
      cbv beta iota.
      forget_state. intros s (z & Hat & Hb & Hz). pose proof (proj1 Hz). pose proof (indices_item support z Hindices).
      destruct (step_has_witness _ _ _ _ Hsearching Hz) as (far_dot & far_cross & Hwitness).
      destruct (others_of _ _ _ Hz) as [Hfewer Hsplit]. open. run.
      eapply runs_next; [eapply (runs_growing t (item support z) _ b (without support z));
        [close|close|close|linear|intros j Hj; apply Hindices, Hsplit; auto|linear|exact Hwitness]|]. cbv beta iota.
      forget_state. intros s (dot & cross & third & Hat & Hb & Hthird & Hinside).
      destruct (step_circles m t support z dot cross third) as [Hcircled Hlevel]; auto.
      destruct (cotangent_fits _ _ (third_cotangent _ _ _ _ _ _ Hthird)) as (? & ? & ?). open. run.
      eapply runs_next.
      + eapply (runs_lap _ _ _ _ _ _ _ _ _ _ _ _ Hcircled (filter_works _ _ _ _ _ Hcircled)); [| |close|close|close];
          [|linear].
        unfold far2, offset. cbn [signed_circle nx ny]. split; [|split]; fits.
      + intros s Hlooked. split; [reflexivity|]. do 10 eexists. split; [exact Hlooked|auto].
    - intros m s (t & a & dot & cross & third & b & r & cx & cy & inside & Hlooked & Hcircled & Hlevel).
      destruct Hlooked as (tower & side & dot' & cross' & rim & Hat & Hb & Hr & Hvalid & Hside & Hcases).
      pose proof (rounded_sign side). open. run.
      + destruct Hcases as [[_ Houtside]|[? _]]; [|linear]. eexists. split; [|exact Hlevel]. close.
        split; [linear|now apply search_goes_on].
      + destruct Hcases as [|(_ & -> & -> & k & Hlap & ->)]; [linear|]. split; [reflexivity|].
        exists t, a, dot, cross. close. now apply (full_lap_solves _ _ _ _ third).
  Qed.
End Search.
