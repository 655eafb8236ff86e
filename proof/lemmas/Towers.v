(** * Towers with no tallest: the rim, the target, clean and dirty *)

From Gatherbot Require Export Triangles.

(** Three or more towers. So it is whenever none is tallest and the robots are not bivalent. *)
Definition Spread (T : list point) := NoDup T /\ (3 <= length T)%nat.

(** Where a robot on [p] goes: to the target, unless the towers are dirty and it is on the rim. *)
Definition circle_destination T p :=
  if negb (is_clean 1 T) && on_circle (sec T) p then p else circle_target T.

Lemma in_rim T p : In p (rim T) <-> In p T /\ power (sec T) p = 0.
Proof. unfold rim. now rewrite filter_In, on_circle_true. Qed.

Lemma vertex_is_target T v : vertex_of (shape_of 1 T) = Some v -> circle_target T = v.
Proof. unfold circle_target, target_tower. now intros ->. Qed.

Lemma target_tower_in cell2 T t : target_tower cell2 T = Some t -> In t T.
Proof.
  unfold target_tower. destruct (vertex_of (shape_of cell2 T)) as [v|] eqn:Hvertex.
  - intros [= <-]. now apply vertex_on_rim in Hvertex as [_ Hv%in_rim].
  - intros Honly. apply (filter_In (at_centre cell2 (sec T))). now apply (only_some _ _ Honly).
Qed.

Lemma settled_cases T p : is_settled 1 T p = true -> power (sec T) p = 0 \/ p = circle_target T.
Proof.
  unfold is_settled, circle_target. rewrite orb_true_iff, on_circle_true.
  destruct (target_tower 1 T); [rewrite same_point_true|]; intuition easy.
Qed.

Lemma destination_by_circle C p : tallest C = None -> destination C p = circle_destination (towers C) p.
Proof.
  unfold destination, holds_still, target, circle_destination. intros ->. set (T := towers C).
  destruct (is_clean 1 T); [reflexivity|]. cbn [negb andb].
  destruct (on_circle (sec T) p) eqn:Hon.
  - unfold is_settled. now rewrite Hon.
  - destruct (is_settled 1 T p) eqn:Hsettled; [|reflexivity].
    destruct (settled_cases T p Hsettled) as [Hrim%on_circle_true|]; congruence.
Qed.

Section Towers.
  Variable T : list point.
  Hypothesis spread : Spread T.

  Lemma spread_nonempty : T <> [].
  Proof. intros Hempty. destruct spread as [_ Hlength]. rewrite Hempty in Hlength. cbn in Hlength. lia. Qed.

  Lemma spread_sec : IsSec T (sec T).
  Proof. apply sec_correct, spread_nonempty. Qed.

  Lemma spread_den : 0 < den (sec T).
  Proof. apply spread_sec. Qed.

  Lemma spread_encloses : encloses (sec T) T.
  Proof. apply spread_sec. Qed.

  Lemma rim_nodup : NoDup (rim T).
  Proof. apply NoDup_filter, spread. Qed.

  Lemma spread_apart g : ~ gathered_at g T.
  Proof.
    intros Hall. destruct spread as [Hnodup Hlength].
    enough (length T <= length [g])%nat by (cbn [length] in *; lia).
    apply NoDup_incl_length; [assumption|]. intros p ->%Hall. listed.
  Qed.

  Lemma rim_apart g : ~ gathered_at g (rim T).
  Proof.
    intros Hall. apply (spread_apart g), (sec_of_one_point T _ g spread_sec).
    intros p Hp Hon. now apply Hall, in_rim.
  Qed.

  Lemma centre_target_at_centre :
    vertex_of (shape_of 1 T) = None -> at_centre 1 (sec T) (circle_target T) = true.
  Proof.
    unfold circle_target, target_tower. intros ->. destruct (only _) as [t|] eqn:Honly.
    - apply (filter_In _ t T). now apply (only_some _ _ Honly).
    - apply centre_cell_at_centre, spread_den.
  Qed.

  (** Going to the target cannot change the circle, if it is a tower already or is strictly inside. *)
  Definition target_is_safe := In (circle_target T) T \/ power (sec T) (circle_target T) < 0.

  Lemma room_inside p : power (sec T) p < 0 -> target_is_safe.
  Proof.
    intros Hp. unfold target_is_safe, circle_target. destruct (target_tower 1 T) as [t|] eqn:Htower.
    - left. now apply (target_tower_in 1).
    - right. pose proof (centre_cell_deepest (sec T) p spread_den). lia.
  Qed.

  (** A stray is a tower that is strictly inside the circle, and not on the target's cell. *)
  Definition no_stray := forall p, In p T -> power (sec T) p = 0 \/ p = circle_target T.

  (** The rule asks for the *only* tower at the centre. No tower of the rim can spoil that: see
      [tiny_circle_is_empty]. *)
  Lemma inner_tower_is_target t : no_stray -> In t T -> power (sec T) t <> 0 -> target_tower 1 T = Some t.
  Proof.
    intros Hclean Ht Hinner. destruct (Hclean t Ht) as [|Htarget]; [contradiction|].
    unfold target_tower. destruct (vertex_of (shape_of 1 T)) as [v|] eqn:Hvertex.
    { now rewrite Htarget, (vertex_is_target T v). }
    apply only_intro.
    - apply NoDup_filter, spread.
    - apply filter_In. split; [assumption|]. rewrite Htarget. now apply centre_target_at_centre.
    - intros q [Hq Hnear]%filter_In. destruct (Hclean q Hq) as [Hon|]; [|congruence].
      pose proof (tiny_circle_is_empty T _ q t spread_sec Hon Hnear). pose proof (spread_encloses t Ht). lia.
  Qed.

  Theorem clean_iff : is_clean 1 T = true <-> no_stray.
  Proof.
    unfold is_clean. rewrite forallb_forall. split.
    - intros Hall p Hp. auto using settled_cases.
    - intros Hclean p Hp. unfold is_settled, on_circle.
      destruct (Z.eqb_spec (power (sec T) p) 0) as [|Hinner]; [reflexivity|].
      rewrite (inner_tower_is_target p) by assumption. apply same_point_refl.
  Qed.

  Lemma dirty_has_stray :
    is_clean 1 T = false -> exists p, In p T /\ power (sec T) p < 0 /\ p <> circle_target T.
  Proof.
    intros Hdirty.
    destruct (forallb (fun p => on_circle (sec T) p || same_point p (circle_target T)) T) eqn:Hall.
    - rewrite (proj2 clean_iff) in Hdirty; [discriminate|]. rewrite forallb_forall in Hall.
      intros p Hp. rewrite <- on_circle_true, <- same_point_true. now apply orb_true_iff, Hall.
    - apply forallb_false in Hall as (p & Hp & [Hinner%Z.eqb_neq Hother]%orb_false_iff).
      exists p. pose proof (spread_encloses p Hp).
      destruct (same_point_spec p (circle_target T)); [discriminate|]. repeat split; auto. lia.
  Qed.

  Lemma dirty_rim_stays p : is_clean 1 T = false -> In p (rim T) -> circle_destination T p = p.
  Proof. intros Hdirty [_ Hon]%filter_In. unfold circle_destination. now rewrite Hdirty, Hon. Qed.

  Theorem some_tower_moves : ~ (forall p, In p T -> circle_destination T p = p).
  Proof.
    unfold circle_destination. destruct (is_clean 1 T) eqn:Hclean; cbn [negb andb]; intros Hstill.
    - apply (spread_apart (circle_target T)). intros p Hp. symmetry. auto.
    - destruct (dirty_has_stray Hclean) as (p & Hp & Hinner & Hother). specialize (Hstill p Hp).
      unfold on_circle in Hstill. destruct (Z.eqb_spec (power (sec T) p) 0); [lia|congruence].
  Qed.
End Towers.
