(** * The smallest enclosing circle

    A circle is the smallest around some points if it beats every circle that holds the points *on* it. Stated
    so, it is plain that the circle depends on its rim alone. *)

From Gatherbot Require Export Circles.

Definition passes_through f (points : list point) := forall p, In p points -> power f p = 0.
Definition encloses f (points : list point) := forall p, In p points -> power f p <= 0.
Definition encloses_rim h f (points : list point) := forall p, In p points -> power f p = 0 -> power h p <= 0.

(** [f] is the smallest circle around [points] that passes through [forced]. A rival may even be a line. *)
Record Smallest (forced points : list point) f : Prop := {
  smallest_den : 0 < den f;
  smallest_through : passes_through f forced;
  smallest_encloses : encloses f points;
  smallest_beats : forall rival,
    passes_through rival forced -> encloses_rim rival f points -> excess f rival <= 0 }.

Definition IsSec := Smallest [].

Lemma IsSec_intro T f :
  0 < den f -> encloses f T -> (forall rival, encloses_rim rival f T -> excess f rival <= 0) -> IsSec T f.
Proof. intros Hden Hencloses Hbeats. split; auto. intros p []. Qed.

Lemma sec_den T f : IsSec T f -> 0 < den f.
Proof. apply smallest_den. Qed.

Lemma sec_encloses T f : IsSec T f -> encloses f T.
Proof. apply smallest_encloses. Qed.

Lemma sec_beats T f rival : IsSec T f -> encloses_rim rival f T -> excess f rival <= 0.
Proof. intros Hsec. apply Hsec. intros p []. Qed.

(** ** Welzl's recursion finds it

    The recursion is only ever asked for a circle that exists. [witness] is some circle that shows this. *)

Lemma circle_through_smallest forced witness :
  forced <> [] -> NoDup forced -> 0 < den witness -> passes_through witness forced ->
  Smallest forced [] (circle_through forced).
Proof.
  intros Hsome Hnodup Hden Hwitness.
  destruct forced as [|a [|b [|c others]]]; cbn [circle_through]; [contradiction| | |].
  - split; try easy.
    + intros p [<-|[]]. apply power_dot.
    + intros rival Hrival _. now rewrite excess_dot, Hrival by listed.
  - split; try easy.
    + intros p [<-|[<-|[]]]; apply power_diameter.
    + intros rival Hrival _. now rewrite excess_diameter, !Hrival by listed.
  - (* Only one circle passes through three points, so the witness and all rivals are that one. *)
    apply first_three_differ in Hnodup.
    assert (Hfirst : incl [a; b; c] (a :: b :: c :: others)) by (intros p; listed).
    assert (Hdet : det a b c <> 0) by (apply (not_collinear witness); auto).
    assert (Hpositive : 0 < den (circumcircle a b c)) by (cbn [circumcircle den]; lia).
    assert (Hunique : forall h, passes_through h (a :: b :: c :: others) -> same_circle (circumcircle a b c) h).
    { intros h Hh. apply (three_points_fix_circle _ _ a b c); auto using power_circumcircle. }
    split; try easy.
    + intros p Hp. apply on_circle_true. rewrite (same_circle_on _ witness) by auto.
      now apply on_circle_true, Hwitness.
    + intros rival Hrival _. now rewrite excess_same by auto.
Qed.

Lemma smallest_add_inside forced points f q :
  Smallest forced points f -> power f q <= 0 -> Smallest forced (q :: points) f.
Proof.
  intros [Hden Hthrough Hencloses Hbeats] Hq. split; auto.
  - intros p [<-|Hp]; auto.
  - intros rival Hforced Hrim. apply Hbeats; auto. intros p Hp. apply Hrim. now right.
Qed.

(** When [q] is outside the smallest circle [old], the new one passes through [q]. *)
Section Outside.
  Variables (forced points : list point) (old : circle) (q : point).
  Hypothesis old_smallest : Smallest forced points old.
  Hypothesis outside : 0 < power old q.

  (** Between [old] and a circle [h] that holds [q] there is one that passes through [q]. *)
  Definition touching h := blend (- power h q) old (power old q) h.

  Lemma touching_den h : 0 < den h -> power h q <= 0 -> 0 < den (touching h).
  Proof. pose proof (smallest_den _ _ _ old_smallest). cbn [touching blend den]. nia. Qed.

  Lemma touching_through h : passes_through h forced -> passes_through (touching h) (q :: forced).
  Proof.
    intros Hh p [<-|Hp]; unfold touching; rewrite power_blend.
    - ring.
    - rewrite (smallest_through _ _ _ old_smallest p), (Hh p) by assumption. ring.
  Qed.

  Lemma touching_holds h p : power h q <= 0 -> In p points -> power h p <= 0 -> power (touching h) p <= 0.
  Proof.
    intros Hq Hp%(smallest_encloses _ _ _ old_smallest) Hh. unfold touching. rewrite power_blend. nia.
  Qed.

  Lemma smallest_add_outside f : Smallest (q :: forced) points f -> Smallest forced (q :: points) f.
  Proof.
    intros [Hden Hthrough Hencloses Hbeats].
    assert (Hq : power f q = 0) by (apply Hthrough; listed).
    assert (Hforced : passes_through f forced) by (intros p Hp; apply Hthrough; listed).
    split; auto.
    - intros p [<-|Hp]; [lia|auto].
    - (* [f] beats the blend of [old] and the rival, and does not beat [old]. So it beats the rival. *)
      intros rival Hrival Hrim.
      assert (Hholds : power rival q <= 0) by (apply Hrim; listed).
      assert (Hblend : excess f (touching rival) <= 0).
      { apply Hbeats; [now apply touching_through|].
        intros p Hp Hon. apply touching_holds; auto. apply Hrim; listed. }
      assert (Hold : 0 <= excess f old).
      { apply excess_opposite; [assumption|apply old_smallest|].
        apply old_smallest; [assumption|]. intros p Hp _. auto. }
      unfold touching in Hblend. rewrite excess_blend in Hblend. clear - Hblend Hold Hholds outside. nia.
  Qed.
End Outside.

Lemma welzl_smallest points : forall forced witness,
  points ++ forced <> [] -> NoDup forced ->
  0 < den witness -> passes_through witness forced -> encloses witness points ->
  Smallest forced points (welzl points forced).
Proof.
  induction points as [|q points IH]; intros forced witness Hsome Hnodup Hden Hthrough Hencloses.
  { now apply (circle_through_smallest forced witness). }
  assert (Hq : power witness q <= 0) by (apply Hencloses; listed).
  assert (Hrest : encloses witness points) by (intros p Hp; apply Hencloses; listed).
  destruct (list_eq_dec point_eq_dec (points ++ forced) []) as [[-> ->]%app_eq_nil|Hmore].
  { (* The very first point. *)
    change (welzl [q] []) with (dot_circle q). apply IsSec_intro; [easy| |].
    - intros p [<-|[]]. now rewrite power_dot.
    - intros rival Hrim. rewrite excess_dot. apply Hrim; [listed|apply power_dot]. }
  pose proof (IH forced witness Hmore Hnodup Hden Hthrough Hrest) as Hold.
  cbn [welzl]. set (old := welzl points forced) in *.
  destruct (Z.leb_spec (power old q) 0) as [Hinside|Houtside]; [now apply smallest_add_inside|].
  apply (smallest_add_outside _ _ old); try assumption. apply (IH _ (touching old q witness)).
  - now destruct points.
  - constructor; [|assumption]. intros Hon%(smallest_through _ _ _ Hold). lia.
  - now apply (touching_den forced points).
  - now apply (touching_through _ points).
  - intros p Hp. apply (touching_holds forced points); auto.
Qed.

Lemma some_circle_encloses T : exists M, encloses (circle_about origin M) T.
Proof.
  induction T as [|q T [M HM]]; [now exists 0|].
  exists (Z.max M (dist2 origin q)). intros p [<-|Hp%HM]; rewrite power_about in *; lia.
Qed.

Theorem sec_correct T : T <> [] -> IsSec T (sec T).
Proof.
  intros Hsome. destruct (some_circle_encloses T) as [M HM].
  apply (welzl_smallest T [] (circle_about origin M)); try easy; [now rewrite app_nil_r|constructor].
Qed.

(** ** What follows from being the SEC *)

Theorem sec_least_radius T f h : IsSec T f -> 0 < den h -> encloses h T ->
  radius2 f * sq (den h) <= radius2 h * sq (den f).
Proof.
  intros Hsec Hden Hh.
  assert (Hbeats : den h * excess f h <= 0).
  { apply factor_nonpos, (sec_beats T); auto. intros p Hp _. auto. }
  assert (0 <= centres_apart2 f h) by apply squares_nonneg.
  rewrite excess_meaning in Hbeats. lia.
Qed.

Theorem sec_unique T f : T <> [] -> IsSec T f -> same_circle (sec T) f.
Proof.
  intros Hsec%sec_correct Hf. apply excess_antisym; eauto using sec_den.
  - apply (sec_beats T); [assumption|]. intros p Hp _. now apply Hf.
  - apply (sec_beats T); [assumption|]. intros p Hp _. now apply Hsec.
Qed.

(** Keep the rim and stay in the disc, and the circle stays. *)
Lemma sec_kept T T' f :
  IsSec T f -> (forall p, In p T -> power f p = 0 -> In p T') -> encloses f T' -> IsSec T' f.
Proof.
  intros Hsec Hrim Hencloses. apply IsSec_intro; eauto using sec_den.
  intros rival Hrival. apply (sec_beats T); [assumption|]. intros p Hp Hon. auto.
Qed.

Lemma sec_of_diameter T a b :
  In a T -> In b T -> encloses (diameter_circle a b) T -> IsSec T (diameter_circle a b).
Proof.
  intros Ha Hb Hencloses. apply IsSec_intro; try easy. intros rival Hrival.
  destruct (power_diameter a b) as [Hona Honb]. rewrite excess_diameter.
  pose proof (Hrival a Ha Hona). pose proof (Hrival b Hb Honb). lia.
Qed.

(** If the rim is within a squared distance [M] of some cell [p], then [R² + |p - c|² <= M]. *)
Lemma sec_near_point T f p M : IsSec T f -> (forall q, In q T -> power f q = 0 -> dist2 p q <= M) ->
  radius2 f + from_centre2 f p <= M * sq (den f).
Proof.
  intros Hsec Hrim. enough (Hbeats : excess f (circle_about p M) <= 0) by (rewrite excess_about in Hbeats; lia).
  apply (sec_beats T); [assumption|]. intros q Hq Hon. rewrite power_about. specialize (Hrim q Hq Hon). lia.
Qed.

(** So a rim that is a single point leaves room for no other. *)
Lemma sec_of_one_point T f g : IsSec T f -> (forall q, In q T -> power f q = 0 -> q = g) -> gathered_at g T.
Proof.
  intros Hsec Hrim p Hp. pose proof (sec_den _ _ Hsec) as Hden.
  assert (Hsmall : radius2 f + from_centre2 f g <= 0 * sq (den f)).
  { apply (sec_near_point T); [assumption|]. intros q Hq Hon. now rewrite (Hrim q), dist2_refl. }
  pose proof (inside_radius f p Hden (sec_encloses _ _ Hsec p Hp)) as Hinside.
  assert (0 <= from_centre2 f p /\ 0 <= from_centre2 f g) by (split; apply squares_nonneg).
  assert (from_centre2 f p <= 0 /\ from_centre2 f g <= 0) as [Ep%squares_zero Eg%squares_zero] by lia.
  apply point_eq; apply (Z.mul_reg_l _ _ (den f)); lia.
Qed.
