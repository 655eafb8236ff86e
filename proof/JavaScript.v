(** * The JavaScript of the core

    The syntax that dist/firmware/core.js uses, and an interpreter that gives it a meaning. scripts/proof/syntax.ts
    makes a term of this syntax from the built file. test/proof runs the interpreter beside Node and Espruino.

    The interpreter is strict. Whatever the core does not need, or Espruino does differently from the standard, is an
    error here, and the theorem says that the core meets no error. *)

From Coq Require Import ZArith String List Bool.
From Flocq Require Import BinarySingleNaN.
Import ListNotations.
Open Scope Z_scope.

(** ** 1. Syntax *)

Definition name := string.

Inductive operator :=
| Plus | Minus | Times | Over | Remainder | ShiftLeft   (* + - * / % <<      *)
| Less | AtMost | Greater | AtLeast | Equal | Unequal.  (* < <= > >= == !=   *)

Inductive expression :=
| Literal (n : Z)                                       (* 512               *)
| Read (x : name)                                       (* x                 *)
| Assign (x : name) (e : expression)                    (* x = e             *)
| Subtract (x y : name)                                 (* x -= y            *)
| Prefix (op : operator) (x : name)                     (* ++x, --x          *)
| Postfix (op : operator) (x : name)                    (* x++, x--          *)
| Negate (e : expression)                               (* -e                *)
| Not (e : expression)                                  (* !e                *)
| Binary (op : operator) (a b : expression)             (* a + b             *)
| And (a b : expression)                                (* a && b            *)
| Or (a b : expression)                                 (* a || b            *)
| Choice (test a b : expression)                        (* test ? a : b      *)
| Comma (a b : expression)                              (* a, b              *)
| NewArray (items : list expression)                    (* [a, b]            *)
| Item (array index : expression)                       (* array[index]      *)
| SetItem (a : name) (index e : expression)             (* a[index] = e      *)
| Length (a : name)                                     (* a.length          *)
| IndexOf (a : name) (e from : expression)              (* a.indexOf(e, from), where from is 0 if left out *)
| Push (a : name) (e : expression)                      (* a.push(e)         *)
| Splice (a : name) (index : expression)                (* a.splice(index, 1) *)
| Greatest (a : name)                                   (* Math.max.apply(0, a) *)
| Least (a : name)                                      (* Math.min.apply(0, a) *)
| Call (f : name) (arguments : list expression).        (* f(a, b)           *)

Inductive statement :=
| Skip                                                  (* ;                 *)
| Then (a b : statement)                                (* a; b              *)
| Do (e : expression)                                   (* e;                *)
| Var (x : name)                                        (* var x; and var x = e is var x; x = e; *)
| If (test : expression) (body : statement)             (* if (test) body    *)
| While (test : expression) (body : statement)          (* for (; test;) body *)
| DoWhile (body : statement) (test : expression)        (* do body while (test); *)
| Return (e : expression).                              (* return e;         *)

Record function := Function { parameters : list name; body : statement }.

(** var gatherR2 = function () { helpers; setup; return main }(); *)
Record script := Script { helpers : list (name * function); setup : statement; main : function }.

(** ** 2. Values *)

(** IEEE 754 doubles. *)
Definition number := binary_float 53 1024.
#[export] Instance has_precision : FLX.Prec_gt_0 53 := eq_refl.
#[export] Instance has_range : Prec_lt_emax 53 1024 := eq_refl.

(** Arrays hold whole numbers. An [Argument] is an array of the caller's, plain or typed. Nothing below can change
    one, so a run with no error leaves its arguments as they were. An [Array] is one that the script has made. *)
Inductive value :=
  Undefined | Number (x : number) | Boolean (b : bool) | Argument (items : list Z) | Array (address : nat).

(** [None] is an error. *)
Notation "'let?' x := a 'in' b" := (match a with Some x => b | None => None end) (at level 200, x pattern).
Definition provided {A} (condition : bool) (result : option A) := if condition then result else None.

(** Infinities and NaN are errors. Espruino's integers have no -0, so the sign of a zero is dropped. Only a division
    by zero could tell, and that is an error. *)
Definition finite (x : number) : option value :=
  match x with
  | B754_finite _ _ _ _ => Some (Number x)
  | B754_zero _ => Some (Number (B754_zero false))
  | B754_infinity _ | B754_nan => None
  end.

(** To and from the whole numbers below 2^53. *)
Definition nearest_double (n : Z) : number := binary_normalize 53 1024 _ _ mode_NE n 0 false.
Definition of_whole (n : Z) : option value := provided (Z.abs n <? 2 ^ 53) (finite (nearest_double n)).
Definition whole (v : value) : option Z :=
  match v with
  | Number x => let n := Btrunc x in provided ((Z.abs n <? 2 ^ 53) && Beqb x (nearest_double n)) (Some n)
  | _ => None
  end.

Definition truth (v : value) : option bool :=
  match v with Boolean b => Some b | Number x => Some (negb (Beqb x (B754_zero false))) | _ => None end.

Definition int32 n := (n + 2 ^ 31) mod 2 ^ 32 - 2 ^ 31.

(** Operators take numbers only. [mode_NE] rounds to the nearest double, ties to even. *)
Definition operate (op : operator) (a b : value) : option value :=
  match a, b with
  | Number x, Number y =>
    match op with
    | Plus => finite (Bplus mode_NE x y)
    | Minus => finite (Bminus mode_NE x y)
    | Times => finite (Bmult mode_NE x y)
    | Over => finite (Bdiv mode_NE x y)
    | Remainder => let? m := whole a in let? n := whole b in provided (negb (n =? 0)) (of_whole (Z.rem m n))
    | ShiftLeft => let? m := whole a in let? n := whole b in
                   provided ((0 <=? n) && (n <? 32)) (of_whole (int32 (m * 2 ^ n)))
    | Less => Some (Boolean (Bltb x y))
    | AtMost => Some (Boolean (Bleb x y))
    | Greater => Some (Boolean (Bltb y x))
    | AtLeast => Some (Boolean (Bleb y x))
    | Equal => Some (Boolean (Beqb x y))
    | Unequal => Some (Boolean (negb (Beqb x y)))
    end
  | _, _ => None
  end.

(** ** 3. Lists *)

Definition size {A} (l : list A) := Z.of_nat (length l).
Definition item_at (l : list Z) i := provided (0 <=? i) (nth_error l (Z.to_nat i)).
Definition without (l : list Z) i := firstn (Z.to_nat i) l ++ skipn (S (Z.to_nat i)) l.

(** The first place from [from] on that holds [n], or -1. The head of [l] has the place [i]. *)
Fixpoint search n from (l : list Z) i :=
  match l with [] => -1 | m :: l => if (from <=? i) && (m =? n) then i else search n from l (i + 1) end.
(** Espruino cuts what it seeks in a typed array to 32 bits. *)
Definition index_of n from l :=
  provided ((Z.abs n <? 2 ^ 31) && (0 <=? from) && (from <=? size l)) (Some (search n from l 0)).

(** [apply] puts every item on a board's small stack. *)
Definition extreme (better : Z -> Z -> Z) l :=
  match l with [] => None | n :: others => provided (size l <=? 64) (Some (fold_right better n others)) end.

(** A write beyond an array's end leaves holes. An array cannot be read until they are filled. *)
Fixpoint set_item (i : nat) n (l : list (option Z)) :=
  match i with O => Some n :: tl l | S i => hd None l :: set_item i n (tl l) end.
Fixpoint no_holes (l : list (option Z)) :=
  match l with [] => Some [] | first :: l => let? n := first in let? others := no_holes l in Some (n :: others) end.

(** ** 4. Variables and memory *)

(** A scope has an entry for each variable of a function. Espruino does not hoist, so an entry is [None], and any
    use is an error, until its [var] has run. *)
Definition scope := list (name * option value).

Fixpoint lookup {A} x (entries : list (name * A)) :=
  match entries with [] => None | (y, a) :: others => if String.eqb x y then Some a else lookup x others end.
Fixpoint update x v (entries : scope) : scope :=
  match entries with
  | [] => []
  | (y, a) :: others => if String.eqb x y then (y, Some v) :: others else (y, a) :: update x v others
  end.

(** [locals] belongs to the running function. [shared] belongs to the script's outer function, and outlasts a call.
    [heap] gives each array by its address, and [fresh] is the next address. *)
Record state := State { locals : scope; shared : scope; heap : nat -> list (option Z); fresh : nat }.

Definition entry x s := match lookup x (locals s) with None => lookup x (shared s) | found => found end.
Definition store x v s :=
  match lookup x (locals s) with
  | Some _ => State (update x v (locals s)) (shared s) (heap s) (fresh s)
  | None => State (locals s) (update x v (shared s)) (heap s) (fresh s)
  end.
Definition put (address : nat) (l : list (option Z)) heap := fun a => if Nat.eqb a address then l else heap a.

(** An action gives a result and a new state, or is an error. [x <- a ; b] runs [a] and then [b]. *)
Definition action A := state -> option (A * state).
Definition need {A} (result : option A) : action A := fun s => let? a := result in Some (a, s).
Definition bind {A B} (a : action A) (b : A -> action B) : action B := fun s => let? (x, s) := a s in b x s.
Notation "x <- a ; b" := (bind a (fun x => b)) (at level 100, a at next level, right associativity).
Notation give a := (need (Some a)).
Notation error := (need None).

Definition read x : action value := fun s =>
  match entry x s with Some (Some Undefined) | Some None | None => None | Some (Some v) => Some (v, s) end.
Definition write x v : action value := fun s =>
  match entry x s with Some (Some _) => Some (v, store x v s) | _ => None end.
Definition declare x : action unit := fun s =>
  let? old := entry x s in Some (tt, store x (match old with Some v => v | None => Undefined end) s).

Definition items (v : value) : action (list Z) := fun s =>
  match v with Argument l => Some (l, s) | Array a => need (no_holes (heap s a)) s | _ => None end.
Definition new_array (l : list Z) : action value := fun s =>
  Some (Array (fresh s), State (locals s) (shared s) (put (fresh s) (map Some l) (heap s)) (S (fresh s))).
Definition change (v : value) (edit : list (option Z) -> list (option Z)) : action unit := fun s =>
  match v with
  | Array a => Some (tt, State (locals s) (shared s) (put a (edit (heap s a)) (heap s)) (fresh s))
  | _ => None
  end.

(** ** 5. Expressions and statements *)

Definition each {A B} (run : A -> action B) :=
  fix each l := match l with [] => give [] | a :: l => b <- run a; others <- each l; give (b :: others) end.

(** Espruino reads an array and finds its item at other moments than the standard does. So what is stored in an array,
    or given to its methods, must change nothing. An index that is not pure must leave the array in its variable. *)
Fixpoint is_pure e :=
  match e with
  | Literal _ | Read _ | Length _ | Greatest _ | Least _ => true
  | Binary _ a b | Item a b => is_pure a && is_pure b
  | _ => false
  end.
Definition same_array a b :=
  match a, b with
  | Array a, Array b => Nat.eqb a b
  | Argument a, Argument b => if list_eq_dec Z.eq_dec a b then true else false
  | _, _ => false
  end.
Definition still_holds array a : action unit :=
  match array with Read x => now <- read x; need (provided (same_array a now) (Some tt)) | _ => error end.

Section Interpreter.
  (** A loop that would turn more often than this is an error. So a run with a result has ended. *)
  Variable turns : nat.
  Variable call : name -> list value -> action value.

  Fixpoint evaluate (e : expression) : action value :=
    let whole_of e := v <- evaluate e; need (whole v) in
    let pure_whole e := if is_pure e then whole_of e else error in
    let step op v := one <- need (of_whole 1); need (operate op v one) in
    match e with
    | Literal n => need (of_whole n)
    | Read x => read x
    | Assign x e => v <- evaluate e; write x v
    | Subtract x y => a <- read x; b <- read y; v <- need (operate Minus a b); write x v
    | Prefix op x => old <- read x; v <- step op old; write x v
    | Postfix op x => old <- read x; v <- step op old; _ <- write x v; give old
    | Negate e => v <- evaluate e; zero <- need (of_whole 0); need (operate Minus zero v)
    | Not e => v <- evaluate e; yes <- need (truth v); give (Boolean (negb yes))
    | Binary op a b => x <- evaluate a; y <- evaluate b; need (operate op x y)
    | And a b => v <- evaluate a; yes <- need (truth v); if yes then evaluate b else give v
    | Or a b => v <- evaluate a; yes <- need (truth v); if yes then give v else evaluate b
    | Choice test a b => v <- evaluate test; yes <- need (truth v); if yes then evaluate a else evaluate b
    | Comma a b => _ <- evaluate a; evaluate b
    | NewArray l => l <- each (fun e => v <- evaluate e; need (whole v)) l; new_array l
    | Item array index =>
      a <- evaluate array; i <- whole_of index; _ <- (if is_pure index then give tt else still_holds array a);
      l <- items a; n <- need (item_at l i); need (of_whole n)
    | SetItem a index e =>
      a <- read a; i <- pure_whole index; n <- pure_whole e; _ <- need (provided ((0 <=? i) && (i <? 64)) (Some tt));
      _ <- change a (set_item (Z.to_nat i) n); need (of_whole n)
    | Length a => a <- read a; l <- items a; need (of_whole (size l))
    | IndexOf a e from =>
      a <- read a; n <- pure_whole e; from <- pure_whole from; l <- items a;
      i <- need (index_of n from l); need (of_whole i)
    | Push a e =>
      a <- read a; n <- pure_whole e; l <- items a;
      _ <- change a (fun _ => map Some (l ++ [n])); need (of_whole (size l + 1))
    | Splice a index =>
      a <- read a; i <- pure_whole index; l <- items a; n <- need (item_at l i);
      _ <- change a (fun _ => map Some (without l i)); new_array [n]
    | Greatest a => a <- read a; l <- items a; n <- need (extreme Z.max l); need (of_whole n)
    | Least a => a <- read a; l <- items a; n <- need (extreme Z.min l); need (of_whole n)
    | Call f arguments => values <- each evaluate arguments; call f values
    end.

  Definition holds (test : expression) : action bool := v <- evaluate test; need (truth v).

  (** A statement gives [Some v] if it returned [v], and [None] if the next one is to run. *)
  Definition and_then (a b : action (option value)) :=
    result <- a; match result with None => b | _ => give result end.

  Fixpoint loop (more : nat) (test : action bool) (body : action (option value)) :=
    match more with
    | O => error
    | S more => yes <- test; if yes then and_then body (fun s => loop more test body s) else give None
    end.

  Fixpoint execute (code : statement) : action (option value) :=
    match code with
    | Skip => give None
    | Then a b => and_then (execute a) (execute b)
    | Do e => _ <- evaluate e; give None
    | Var x => _ <- declare x; give None
    | If test body => yes <- holds test; if yes then execute body else give None
    | While test body => loop turns (holds test) (execute body)
    | DoWhile body test => and_then (execute body) (loop turns (holds test) (execute body))
    | Return e => v <- evaluate e; give (Some v)
    end.

  Fixpoint declared (code : statement) : scope :=
    match code with
    | Var x => [(x, None)]
    | Then a b => declared a ++ declared b
    | If _ body | While _ body | DoWhile body _ => declared body
    | Skip | Do _ | Return _ => []
    end.

  (** A function gets exactly its parameters, runs in a scope of its own, and must return. *)
  Definition invoke (f : function) (arguments : list value) : action value := fun s =>
    let own := combine (parameters f) (map Some arguments) ++ declared (body f) in
    provided (Nat.eqb (length arguments) (length (parameters f)))
      (let? (result, after) := execute (body f) (State own (shared s) (heap s) (fresh s)) in
       let? v := result in Some (v, State (locals s) (shared after) (heap after) (fresh after))).
End Interpreter.

(** ** 6. Scripts *)

(** Only [main] may call, and only a helper whose name no variable hides. *)
Definition no_call (f : name) (arguments : list value) : action value := error.
Definition call_helper turns (code : script) f arguments : action value := fun s =>
  match entry f s, lookup f (helpers code) with
  | None, Some helper => invoke turns no_call helper arguments s
  | _, _ => None
  end.

(** The state once the script has been loaded. *)
Definition load turns (code : script) : option state :=
  match execute turns no_call (setup code) (State (declared (setup code)) [] (fun _ => []) 0) with
  | Some (None, s) => Some (State [] (locals s) (heap s) (fresh s))
  | _ => None
  end.

(** gatherR2(xs, ys, counts, cell2), which must return an array. *)
Definition run turns (code : script) xs ys counts cell2 : action (list Z) :=
  cell2 <- need (of_whole cell2);
  result <- invoke turns (call_helper turns code) (main code) [Argument xs; Argument ys; Argument counts; cell2];
  items result.
