(* Puts questions to the extracted rule, and prints JSON.

   With the argument "phases": each phase's weight and successors.
   Otherwise each line of input is "cell2 a b mirrored x y x y ...": a frame, and a cell for each robot. The first
   robot looks. *)
open Rule

let rec positive n = if n = 1 then XH else if n mod 2 = 1 then XI (positive (n / 2)) else XO (positive (n / 2))
let z n = if n = 0 then Z0 else if n > 0 then Zpos (positive n) else Zneg (positive (-n))

(* Answers are proved to be below 2^46, so they fit an OCaml int. *)
let rec of_positive = function XH -> 1 | XO p -> 2 * of_positive p | XI p -> (2 * of_positive p) + 1
let of_z = function Z0 -> 0 | Zpos p -> of_positive p | Zneg p -> -of_positive p
let rec of_nat = function O -> 0 | S n -> 1 + of_nat n

let phases =
  [ (Gathered, "Gathered"); (Maj, "Maj"); (Dc, "Dc"); (Dd, "Dd"); (Ec, "Ec"); (Ed, "Ed");
    (Ic, "Ic"); (Id, "Id"); (Sc, "Sc"); (Sd, "Sd"); (Gc, "Gc"); (Gd, "Gd") ]

let json_phase phase = Printf.sprintf "%S" (List.assoc phase phases)
let json_list show items = "[" ^ String.concat "," (List.map show items) ^ "]"
let json_numbers = json_list (fun n -> string_of_int (of_z n))
let json_point (x, y) = json_numbers [ x; y ]

let print_phase (phase, _) =
  Printf.printf "{\"phase\":%s,\"weight\":%d,\"next\":%s}\n" (json_phase phase) (of_nat (weight phase))
    (json_list json_phase (next_phases phase))

let rec points = function x :: y :: others -> (z x, z y) :: points others | _ -> []

let print_verdict line =
  match List.map int_of_string (String.split_on_char ' ' line) with
  | cell2 :: a :: b :: mirrored :: coordinates ->
    let frame = { frame_a = z a; frame_b = z b; mirrored = mirrored = 1 } in
    let robots = points coordinates in
    let self = List.hd robots in
    let (Answer (x, y, d) as answer) = in_view (z cell2) (List.map (see frame self) robots) in
    let ((phase, target), destination), movers = on_table robots self in
    Printf.printf "{\"answer\":%s,\"cell\":%s,\"phase\":%s,\"target\":%s,\"destination\":%s,\"movers\":%d}\n"
      (json_numbers [ x; y; d ]) (json_point (cell_of frame self answer)) (json_phase phase)
      (json_point target) (json_point destination) (of_nat movers)
  | _ -> failwith ("Not a question: " ^ line)

let () =
  if Array.mem "phases" Sys.argv then List.iter print_phase phases
  else try while true do print_verdict (read_line ()) done with End_of_file -> ()
